#include "beyond/ensembles/recipes.hpp"

#include "models/built_in.hpp"
#include "wingbeat/wingbeat.hpp"

namespace wingbeat::reproduce {
namespace {

constexpr std::size_t vector_count = ensemble_size / 2;
constexpr std::size_t search_window = 40; ///< In steps.
constexpr std::size_t search_runs = 32;
constexpr std::size_t record_count = 10;

/// In units of the error, the amplitude 1 is one standard deviation along the vector.
Problem likely_growth(const Twin& twin, const Analyses& analyses, std::size_t cycle) {
    return {.model = twin.model(search_window),
            .state = analyses.mean.col(cycle),
            .amplitude = 1,
            .norm = {.weights = twin.weights, .error = analyses.error.col(cycle)},
            .grid = twin.grid};
}

/// The same in the norm alone, at about the same size.
Problem possible_growth(Problem problem) {
    problem.amplitude =
        std::sqrt(arma::mean(problem.norm.weights % arma::square(problem.norm.error)));
    problem.norm.error.reset();
    return problem;
}

arma::mat jacobian_of(const Problem& problem) {
    IncrementOperator linear({problem.model, problem.state, 1e-7});
    return evolved_increment_matrix(linear);
}

arma::mat exact_vectors(arma::mat jacobian, const Norm& norm) {
    const arma::vec unit = norm.error.is_empty() ? 1 / arma::sqrt(norm.weights) : norm.error;
    jacobian.each_col() %= arma::sqrt(norm.weights);
    jacobian.each_row() %= unit.t();
    return leading_singular_vectors(jacobian, vector_count).vectors.each_col() % unit;
}

/// What the exact vectors of one window earlier have grown into.
arma::mat evolved_vectors(const Twin& twin, const Analyses& analyses) {
    const Problem past =
        likely_growth(twin, analyses, twin.cycles - 1 - search_window / twin.interval);
    const arma::mat jacobian = jacobian_of(past);
    return jacobian * exact_vectors(jacobian, past.norm);
}

/// Bred along all the analyses, at the size of their error. Gram-Schmidt keeps the vectors from
/// all turning into the same one.
arma::mat bred_vectors(const Twin& twin, const Analyses& analyses, arma::mat vectors) {
    const arma::vec scale = arma::sqrt(twin.weights);
    vectors = arma::normalise(vectors);
    for (std::size_t cycle = 0; cycle + 1 < twin.cycles; ++cycle) {
        IncrementOperator evolve({.model = twin.model(twin.interval),
                                  .state = analyses.mean.col(cycle),
                                  .amplitude = arma::norm(scale % analyses.error.col(cycle)),
                                  .norm = {.weights = twin.weights}});
        vectors = evolve(vectors);
        for (arma::uword next = 0; next < vectors.n_cols; ++next) {
            const arma::mat done = vectors.head_cols(next);
            vectors.col(next) =
                arma::normalise(vectors.col(next) - done * (done.t() * vectors.col(next)));
        }
    }
    return vectors.each_col() / scale;
}

arma::mat searched(const Problem& problem, Method method, std::uint64_t seed,
                   arma::mat history = {}) {
    return perturb(problem, {.method = method,
                             .count = vector_count,
                             .runs = search_runs,
                             .history = std::move(history),
                             .seed = seed,
                             .threads = 1})
        .perturbations;
}

} // namespace

Offsets make_offsets(const Twin& twin, const Analyses& analyses, std::uint64_t seed) {
    const std::size_t now = twin.cycles - 1;
    const Problem likely = likely_growth(twin, analyses, now);
    const Problem possible = possible_growth(likely);
    Problem recorded = likely;
    recorded.records = models::recording(twin.model(search_window / record_count), record_count);
    const arma::vec& error = likely.norm.error;

    const auto scaled = [&](std::vector<arma::mat> sets, std::size_t members) {
        return Combinations(std::move(sets), {members, error, seed}).perturbations();
    };
    const auto paired = [&](std::vector<arma::mat> sets, std::size_t members = ensemble_size) {
        return centred_ensemble(arma::vec(error.n_elem), scaled(std::move(sets), members));
    };
    const arma::mat noise = random_vectors(error.n_elem, vector_count, seed);
    const arma::mat jacobian = jacobian_of(likely);
    const arma::mat exact = exact_vectors(jacobian, likely.norm);
    const arma::mat ours = searched(recorded, Method::automatic, seed);
    arma::mat own = analyses.members.head_cols(ensemble_size);
    own.each_col() -= mean_member(own);
    const arma::mat history = analyses.mean.cols(now - 2, now - 1);
    return {
        {"random", paired({noise.each_col() % error}, 0)},
        {"bred", paired({bred_vectors(twin, analyses, noise)}, 0)},
        {"filter", scaled({own}, 0)},
        {"filter_pairs",
         paired({analyses.members.head_cols(vector_count).eval().each_col() - likely.state}, 0)},
        {"bap", paired({searched(likely, Method::arnoldi, seed)})},
        {"bap_no_error", paired({searched(possible, Method::arnoldi, seed, history)})},
        {"auto_records", paired({ours})},
        {"auto_records_filter", paired({ours, own})},
        {"exact", paired({exact})},
        {"exact_pairs", paired({exact}, 0)},
        {"exact_no_error", paired({exact_vectors(jacobian, possible.norm)})},
        {"exact_evolved", paired({exact, evolved_vectors(twin, analyses)})}};
}

} // namespace wingbeat::reproduce
