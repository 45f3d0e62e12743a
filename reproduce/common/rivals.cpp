#include "common/rivals.hpp"

#include "common/lanczos.hpp"

namespace wingbeat::reproduce {
namespace {

constexpr std::size_t overhead = 2; ///< The control and the final forecast.

double growth_under(IncrementOperator& evolve, const arma::vec& direction) {
    return arma::norm(arma::vec(evolve(direction)));
}

} // namespace

double growth_of(const Problem& problem, const arma::vec& direction) {
    IncrementOperator evolve(problem);
    return growth_under(evolve, direction);
}

Growths best_of_random(const Problem& problem, const Counts& budgets, std::uint64_t seed) {
    IncrementOperator evolve(problem);
    Growths growths;
    double best = 0;
    for (const std::size_t runs : budgets) {
        while (evolve.runs() < runs) { // Each try is its own measurement.
            const arma::vec direction = random_vectors(evolve.size(), 1, seed + evolve.runs());
            best = std::max(best, growth_under(evolve, arma::normalise(direction)));
        }
        growths[{"random", runs}] = best;
    }
    return growths;
}

Growths lanczos(const Problem& problem, const Counts& budgets, std::uint64_t seed) {
    AdjointLanczos process(problem, seed);
    Growths growths;
    for (const std::size_t runs : budgets) {
        growths[{"lanczos", runs}] = growth_of(problem, process.vector_after(runs - overhead));
    }
    return growths;
}

Growths bap(const std::string& name, const Problem& problem, const Counts& budgets,
            const arma::mat& start, const Counts& blocks) {
    IncrementOperator evolve(problem);
    Growths growths;
    for (const std::size_t block : blocks) {
        // One run serves every budget: each forecast adds a column to H.
        const std::size_t iterations = (budgets.back() - overhead + block - 1) / block;
        const Krylov krylov = block_arnoldi(evolve, start.head_cols(block), iterations);
        const arma::mat h = krylov.hessenberg();
        const arma::mat basis = krylov.basis();
        for (const std::size_t runs : budgets) {
            if (const std::size_t columns = runs - overhead; block <= columns) {
                const arma::mat best = leading_singular_vectors(h.head_cols(columns), 1).vectors;
                growths[{name, runs, block}] =
                    growth_under(evolve, basis.head_cols(columns) * best);
            }
        }
    }
    return growths;
}

Growths bred(const Testbed& testbed, std::size_t state, std::size_t window, const Counts& budgets,
             std::uint64_t seed) {
    const Problem problem = testbed.problem(state, window);
    constexpr std::size_t laps = 6;
    const std::size_t now = testbed.steps[state];
    const std::size_t cycles = now / window;
    Growths growths;
    Problem past = problem;
    arma::vec direction = arma::normalise(random_vectors(past.state.n_elem, 1, seed));
    for (const char* name : {"bred_half", "bred"}) {
        for (std::size_t cycle = laps / 2 * cycles; cycle-- > 0;) {
            past.state = testbed.trajectory.col(now - (cycle % cycles + 1) * window);
            direction = arma::normalise(IncrementOperator(past)(direction));
        }
        const double growth = growth_of(problem, direction);
        for (const std::size_t runs : budgets) {
            growths[{name, runs}] = growth;
        }
    }
    return growths;
}

} // namespace wingbeat::reproduce
