// What each part of `learned` is worth: the log growth without it, over that with all parts. The
// budget is tight, so that true forecasts cannot make up for a poor fit.
#include "beyond/flows/cases.hpp"
#include "common/testbed.hpp"
#include "wingbeat/methods/learned/learned.hpp"
#include "wingbeat/search/conclusion.hpp"
#include "wingbeat/support/blas_threads.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;
using internal::Part;

namespace {

constexpr std::size_t runs = 12;

/// The parts that can act on this grid. A model with levels is costly, and gets only those that
/// were made for it.
std::vector<std::pair<Part, const char*>> parts_for(const Grid& grid) {
    const bool plane =
        grid.axes.size() > 1 || (!grid.axes.empty() && !grid.axes[0].positions.is_empty());
    const bool walls = plane && !std::ranges::all_of(grid.axes, &Grid::Axis::periodic);
    const bool sphere = walls && grid.axes.back().periodic;
    const bool few_channels = grid.axes.size() < 3 || grid.fields.empty(); // No levels.
    const bool several = grid.fields.size() > 1;
    const bool ocean = walls && !sphere && several;
    const std::vector<std::tuple<Part, const char*, bool>> all{
        {Part::potentials, "potentials", plane && few_channels},
        {Part::half_potentials, "half potentials", plane && few_channels && !walls},
        {Part::spherical, "potential on a sphere", sphere && few_channels},
        {Part::products, "products", few_channels},
        {Part::wall_flags, "wall flags", walls && few_channels},
        {Part::coasts, "control continued inland", ocean},
        {Part::fixed_waves, "fixed waves", few_channels},
        {Part::own_rows, "rows of their own", sphere},
        {Part::forgetting, "forgotten starts", ocean && !few_channels},
        {Part::wide_rule, "wide rule in time", few_channels || ocean},
        {Part::filter, "filter", few_channels},
        {Part::channel_filter, "filter between channels", !walls && several},
        {Part::row_filter, "filter between rows", sphere},
        {Part::constraints, "constraints", ocean},
        {Part::projected_fit, "fit through the projection", few_channels && !sphere},
        {Part::damping, "damping of each wave", !walls && few_channels},
        {Part::calming, "calming of fast waves", ocean && !few_channels},
        {Part::coarsening, "coarser grid", plane && !walls && !several},
        {Part::relearning, "learning from proposals", few_channels || ocean},
        {Part::rings, "finding rings", !walls && several}};
    std::vector<std::pair<Part, const char*>> parts;
    for (const auto& [part, name, acts] : all) {
        if (acts) {
            parts.emplace_back(part, name);
        }
    }
    return parts;
}

/// The variants share their control and members.
RecordingModel remembering(const RecordingModel& model) {
    return
        [model, known = std::make_shared<std::map<double, arma::cube>>()](const arma::mat& states) {
            const double key = arma::dot(states, random_vectors(states.n_rows, states.n_cols, 0));
            return known->contains(key) ? known->at(key) : (*known)[key] = model(states);
        };
}

double log_growth(Problem problem, std::uint64_t seed, const internal::Tuning& tuning) {
    for (Grid::Axis& axis : problem.grid.axes) { // As if the user had not said so.
        axis.periodic = axis.periodic && tuning.uses(Part::rings);
    }
    const Options options{.runs = runs, .seed = seed, .threads = 1};
    internal::Search search(problem, options);
    return std::log(conclude(search, by_best_method(search, tuning)).growth(0));
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {.states = 1}, [](const Settings& settings) {
        internal::use_one_blas_thread();
        keep_freed_memory();
        Table table =
            settings.table("Log growth of learned in 12 runs without one part, over that with all",
                           {"flow", "without", "share"});
        table.comments.insert(table.comments.end(), {"keys: flow,without", "tolerance: 0.1"});
        const std::vector<FlowCase> cases = flow_cases();
        for (std::size_t index = 0; index < cases.size(); ++index) {
            if (!settings.wants(index, cases.size())) {
                continue;
            }
            const Days days = cases[index].set_up();
            Problem problem = days(0);
            problem.adjoint = nullptr;
            problem.records = remembering(problem.records);
            const double whole = log_growth(problem, settings.seed, {});
            for (const auto& [part, name] : parts_for(problem.grid)) {
                table.add(cases[index].name, name,
                          log_growth(problem, settings.seed, {.left_out = part}) / whole);
            }
        }
        table.write(settings.output / "ablation.csv");
        return 0;
    });
}
