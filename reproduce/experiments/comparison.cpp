// Ours against random perturbations, bred vectors and classical singular vectors.
#include "common/contest.hpp"
#include "wingbeat/linalg/lanczos.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

namespace {

constexpr std::size_t overhead = 2; ///< The control and the final forecast.

/// One forecast per cycle. The controls of past cycles are free: a forecast centre has them.
/// Breeding starts no earlier than the stored trajectory allows.
arma::vec bred_vector(const Testbed& testbed, std::size_t state, std::size_t window,
                      std::size_t cycles, std::uint64_t seed) {
    Problem past = testbed.problem(state, window);
    arma::vec direction = arma::normalise(random_vectors(past.state.n_elem, 1, seed));
    for (cycles = std::min(cycles, (spin_up - 100) / window); cycles > 0; --cycles) {
        past.state = testbed.trajectory.col(testbed.steps[state] - cycles * window);
        direction = arma::normalise(IncrementOperator(past)(direction));
    }
    return direction;
}

/// Lanczos bidiagonalisation. A dense Jacobian stands in for the tangent and adjoint models.
class AdjointLanczos {
  public:
    AdjointLanczos(Problem problem, std::uint64_t seed) {
        problem.amplitude *= 1e-4;
        IncrementOperator linear(problem);
        jacobian_ = evolved_increment_matrix(linear);
        next_ = random_vectors(jacobian_.n_cols, 1, seed);
    }

    /// After this many products in all: half with J, and half with its transpose.
    arma::vec vector_after(std::size_t products) {
        while (2 * basis_.n_cols < products) {
            for (int pass = 0; pass < 2 && !basis_.is_empty(); ++pass) {
                next_ -= basis_ * (basis_.t() * next_);
            }
            basis_.insert_cols(basis_.n_cols, arma::normalise(next_));
            forward_.insert_cols(forward_.n_cols, jacobian_ * basis_.tail_cols(1));
            next_ = jacobian_.t() * forward_.tail_cols(1);
            back_.insert_cols(back_.n_cols, next_);
        }
        // J^T J v is known for the best v in the space, and is better than v.
        const arma::vec vector = back_ * leading_singular_vectors(forward_, 1).vectors;
        return internal::with_fixed_signs(arma::normalise(vector));
    }

  private:
    arma::mat jacobian_, basis_, forward_, back_;
    arma::vec next_;
};

Standings play(const Testbed& testbed, std::size_t state, std::size_t window, std::uint64_t seed) {
    const Problem problem = testbed.problem(state, window);
    IncrementOperator evolve(problem);
    const auto growth_of = [&](const arma::vec& direction) {
        return arma::norm(arma::vec(evolve(direction)));
    };
    Standings standings = from_scratch(problem, seed);
    standings["best"] = perturb(problem, {.method = Method::full}).growth;
    standings["bap_chord"] = at_each_budget([&](std::size_t runs) {
        return perturb(problem, {.method = Method::arnoldi,
                                 .runs = runs,
                                 .start = evolve.increments(testbed.chords(state, 4)),
                                 .seed = seed})
            .growth(0);
    });
    standings["bred"] = at_each_budget([&](std::size_t runs) {
        return growth_of(bred_vector(testbed, state, window, runs - overhead, seed));
    });
    AdjointLanczos lanczos(problem, seed);
    standings["adjoint"] = at_each_budget(
        [&](std::size_t runs) { return growth_of(lanczos.vector_after(runs - overhead)); });
    return standings;
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {.states = 24}, [](const Settings& settings) {
        Table table = contest_table(settings, "the EIM-SV");
        for (const Testbed& testbed :
             {lorenz_testbed(settings, 1000), water_testbed(settings, models::Setup::physical)}) {
            for (const std::size_t window : {paper_window, 5 * paper_window}) {
                add_shares(table, testbed.name, window, settings, [&](std::size_t state) {
                    return play(testbed, state, window, seed_for(settings, state));
                });
            }
        }
        table.write(settings.output / "comparison.csv");
        return 0;
    });
}
