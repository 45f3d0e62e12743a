// The paper's open question: how does its method compare with classical singular vectors in weather
// prediction? Here on the built-in atmosphere at T21, over 24 hours, in the dry energy north of 30
// N.
#include "common/lanczos.hpp"
#include "common/rivals.hpp"
#include "models/atmosphere/any_grid.hpp"
#include "models/atmosphere/atmosphere.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;
using namespace wingbeat::models::atmosphere;

namespace {

constexpr double amplitude = 1e-3;
constexpr std::size_t past_days = 16; ///< For chords and breeding.
constexpr std::size_t states_a_day = 8;
constexpr std::size_t records_a_day = 16; ///< Two of the model's steps apart.

struct Case {
    const char* name;
    std::size_t states;
    Counts budgets, stand_in_budgets, learned_budgets;
};

/// The north, as a vector in which the energy is the squared length.
class North {
  public:
    explicit North(const Atmosphere& atmosphere)
        : atmosphere_(atmosphere),
          weights_(atmosphere.energy_norm().weights % (atmosphere.latitudes() >= 30)),
          entries_(arma::find(weights_)), roots_(arma::sqrt(weights_(entries_))) {}

    [[nodiscard]] Problem on_the_grid(const arma::vec& state) const {
        return {.model = atmosphere_.model(day),
                .state = state,
                .amplitude = amplitude,
                .norm = {.weights = weights_},
                .grid = atmosphere_.grid()};
    }

    /// With its adjoint, for the yardstick, which takes no weights.
    [[nodiscard]] Problem in_coordinates(const arma::vec& state) const {
        return {
            .model =
                [*this, state, model = atmosphere_.model(day)](const arma::mat& changes) {
                    return of(model(spread(changes, 1 / roots_).each_col() + state));
                },
            .state = arma::vec(entries_.n_elem),
            .amplitude = amplitude,
            .adjoint =
                [*this, linear = atmosphere_.linearisation(state, day)](const arma::mat& changes) {
                    return arma::mat(
                        linear.transpose(spread(changes, roots_)).rows(entries_).eval().each_col() /
                        roots_);
                }};
    }

    [[nodiscard]] arma::mat of(const arma::mat& states) const {
        return states.rows(entries_).eval().each_col() % roots_;
    }

  private:
    [[nodiscard]] arma::mat spread(const arma::mat& values, const arma::vec& factors) const {
        arma::mat whole(weights_.n_elem, values.n_cols);
        whole.rows(entries_) = values.each_col() % factors;
        return whole;
    }

    Atmosphere atmosphere_;
    arma::vec weights_;
    arma::uvec entries_;
    arma::vec roots_;
};

/// Over the whole globe, rescaled every day. Its cycles are not charged to the budget.
arma::vec bred_vector(const Atmosphere& atmosphere, const arma::mat& past, std::uint64_t seed) {
    const arma::vec weights = atmosphere.energy_norm().weights;
    const Model model = atmosphere.model(day);
    arma::vec bred = random_vectors(past.n_rows, 1, seed) / arma::sqrt(weights);
    for (std::size_t now = states_a_day - 1; now + states_a_day < past.n_cols;
         now += states_a_day) {
        bred *= amplitude / std::sqrt(arma::dot(weights, arma::square(bred)));
        bred = model(past.col(now) + bred) - model(past.col(now));
    }
    return bred;
}

Round play(const Case& played, std::uint64_t seed) {
    const Atmosphere atmosphere({.truncation = 21});
    const North north(atmosphere);
    const arma::mat past =
        atmosphere
            .records(past_days * day, past_days * states_a_day)(atmosphere.spun_up(50 * day, seed))
            .slice(0);
    const arma::vec state = past.tail_cols(1);

    const Problem plain = north.in_coordinates(state);
    AdjointLanczos classical(plain, seed);
    Growths growths;
    for (const std::size_t runs : played.budgets) {
        growths[{"lanczos", runs}] = growth_of(plain, classical.vector_after(runs - 2));
    }
    const Counts blocks{1, 4};
    growths.merge(bap("bap_random", plain, played.budgets,
                      random_vectors(plain.state.n_elem, blocks.back(), seed), blocks));
    // The paper's chords span 2 steps and lie 15 apart, which are about 3 and 18 hours of weather.
    growths.merge(bap("bap_chord", plain, played.budgets,
                      north.of(chord_vectors(past, blocks.back(), 1, 6)), blocks));
    const double bred =
        growth_of(plain, arma::normalise(north.of(bred_vector(atmosphere, past, seed))));
    for (const std::size_t runs : played.budgets) {
        growths[{"bred", runs}] = bred;
    }

    Problem problem = north.on_the_grid(state);
    fields::Remarks remarks;
    problem.stand_ins = stand_ins_for({.time = "24h", .truncation = 31},
                                      fields::State(atmosphere.labelled(state)), {}, remarks);
    for (const std::size_t runs : played.stand_in_budgets) {
        growths[{"stand-in", runs}] = growth_by(Method::stand_in, problem, runs, seed);
    }
    problem.records = atmosphere.records(day, records_a_day);
    for (const std::size_t runs : played.learned_budgets) {
        growths[{"learned", runs}] = growth_by(Method::learned, problem, runs, seed);
    }
    return {growth_of(plain, classical.converged_vector()), growths};
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {.states = 3}, [](const Settings& settings) {
        const std::array<Case, 2> cases{
            {{"sample", 1, {4, 16}, {4}, {}},
             {"T21", settings.states, {4, 8, 16, 32, 64}, {4, 8}, {8, 16}}}};
        Table table = contest_table(settings, "the classical singular vector");
        for (std::size_t index = 0; index < cases.size(); ++index) {
            if (settings.wants(index, cases.size())) {
                Settings own = settings;
                own.states = cases[index].states;
                add_shares(table, cases[index].name, 0, own, [&](std::size_t state) {
                    return play(cases[index], settings.seed + state);
                });
            }
        }
        for (Row& row : table.rows) {
            row["window"] = "24"; // Hours, and not the other models' steps.
            row["stderr"] = row["states"] == "1" ? "" : row["stderr"];
        }
        std::erase(table.columns, "goal"); // It promises nothing.
        std::erase(table.columns, "met");
        table.write(settings.output / "classical.csv");
        return 0;
    });
}
