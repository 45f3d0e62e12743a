// How near is `sensitivity` to the true gradient of a box's mean, beside ensemble sensitivity from
// as many forecasts? That regresses the quantity on each point of random members.
#include "beyond/ensembles/noise.hpp"
#include "beyond/flows/cases.hpp"
#include "common/testbed.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

namespace {

constexpr std::size_t runs = 16;
constexpr double goal = 0.9;
constexpr double box_reach = 2; ///< In grid points, from its middle.
// The rival gets the best pair of these for each problem, in grid points.
constexpr std::array smoothings{0.0, 1.0, 2.0, 4.0, 8.0};
constexpr std::array tapers{2.0, 3.0, 4.5, 7.0, 10.0, 15.0, 25.0, 1e9};

/// From each entry to the box, which lies a third of the way along each axis. `power` 2 gives the
/// plain distance, and a high one the largest along any axis.
arma::vec distances_to_box(const Grid& grid, double power) {
    arma::vec all;
    for (const Grid::Field& field : completed(grid).fields) {
        arma::vec sums(1);
        for (std::size_t at = 0; at < field.axes.size(); ++at) {
            const std::size_t points = field.shape[at];
            const arma::vec steps = distances_along(grid.axes[field.axes[at]], points,
                                                    std::floor(static_cast<double>(points) / 3));
            sums = arma::repelem(sums, points, 1) +
                   arma::repmat(arma::pow(points > 4 ? steps : arma::vec(points), power),
                                sums.n_elem, 1);
        }
        all.insert_rows(all.n_elem, arma::pow(sums, 1 / power));
    }
    return all;
}

/// The mean of the first field in the box.
arma::vec box_mean(const Problem& problem) {
    arma::vec weights =
        arma::conv_to<arma::vec>::from(distances_to_box(problem.grid, 20) < box_reach + 0.5);
    const Counts shape = completed(problem.grid).fields.front().shape;
    weights.tail(weights.n_elem - arma::prod(arma::conv_to<arma::uvec>::from(shape))).zeros();
    if (!problem.norm.weights.is_empty()) {
        weights %= arma::sign(problem.norm.weights);
    }
    return weights / arma::accu(weights);
}

/// The cosines of auto with records, auto, adjoint, and then of each setting of the rival.
arma::vec cosines(const Problem& whole, std::uint64_t seed) {
    const arma::vec weights = box_mean(whole);
    // The size of a perturbation of norm 1 at each entry. Gradients are compared in these units.
    arma::vec unit(weights.n_elem, arma::fill::ones);
    if (!whole.norm.weights.is_empty() && !whole.norm.transform) {
        unit = arma::vec(1 / arma::sqrt(whole.norm.weights)).replace(arma::datum::inf, 0);
    }
    const arma::vec truth = arma::normalise(whole.adjoint(weights) % unit);
    std::vector<double> found;
    const auto add = [&](const arma::vec& gradient) {
        found.push_back(arma::dot(truth, arma::normalise(gradient)));
    };

    Problem with_records = whole;
    with_records.adjoint = nullptr;
    Problem plain = with_records;
    plain.records = nullptr;
    plain.model = [&](const arma::mat& states) {
        const arma::cube records = whole.records(states);
        arma::mat last(arma::size(states));
        for (arma::uword member = 0; member < states.n_cols; ++member) {
            last.col(member) = records.slice(member).tail_cols(1);
        }
        return last;
    };
    for (const Problem& problem : {with_records, plain, whole}) {
        add(sensitivity(problem, weights, {.runs = runs, .seed = seed, .threads = 1}).gradient %
            unit);
    }

    const arma::vec distances = distances_to_box(whole.grid, 2);
    for (const double smoothing : smoothings) {
        // The members are small, so the true gradient tells what their forecasts would.
        const arma::mat noise = smooth_noise(whole.grid, smoothing, runs - 1, seed);
        const arma::vec slopes =
            noise * (noise.t() * truth) / arma::sum(arma::square(noise), 1) % arma::sign(unit);
        for (const double taper : tapers) {
            add(slopes % arma::exp(-arma::square(distances / taper) / 2));
        }
    }
    return arma::conv_to<arma::vec>::from(found);
}

void add_problem(Table& table, const Settings& settings, const FlowCase& flow) {
    const Days days = flow.set_up();
    std::vector<Problem> problems;
    while (problems.size() < settings.states) {
        problems.push_back(days(problems.size()));
        if (Grid& grid = problems.back().grid; grid.axes.empty()) {
            grid.axes = {{problems.back().state.n_elem}};
        }
    }
    const arma::mat found = over_states(settings, flow.name, [&](std::size_t state) {
        return cosines(problems[state], seed_for(settings, state));
    });
    const auto add_row = [&](const char* method, std::size_t column, bool has_goal) {
        const Estimate cosine = mean_of(found.col(column));
        table.add(flow.name, method, runs, cosine.value, cosine.standard_error,
                  found.col(column).min(),
                  !has_goal              ? ""
                  : cosine.value >= goal ? "yes"
                                         : "no");
    };
    add_row("auto with records", 0, true);
    add_row("auto", 1, false);
    add_row("adjoint", 2, true);
    add_row("ensemble sensitivity",
            3 + arma::mean(found.tail_cols(found.n_cols - 3)).eval().index_max(), false);
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {.states = 3}, [](const Settings& settings) {
        Table table =
            settings.table("The cosine with the true gradient of a box's mean",
                           {"problem", "method", "runs", "cosine", "stderr", "least", "met"});
        table.comments.emplace_back("goal: cosine higher");
        std::vector<FlowCase> flows = flow_cases();
        // The box and the rival's smoothing need a regular grid.
        std::erase_if(flows, [](const FlowCase& flow) { return flow.name.ends_with("mesh"); });
        for (std::size_t part = 0; part < flows.size(); ++part) {
            if (settings.wants(part, flows.size())) {
                add_problem(table, settings, flows[part]);
            }
        }
        table.write(settings.output / "sensitivity.csv");
        return 0;
    });
}
