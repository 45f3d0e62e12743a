#include "beyond/ensembles/recipes.hpp"

#include "beyond/ensembles/noise.hpp"
#include "models/built_in.hpp"
#include "wingbeat/wingbeat.hpp"

namespace wingbeat::reproduce {
namespace {

constexpr std::size_t search_runs = 32;
constexpr std::size_t record_count = 10;

arma::mat centred(arma::mat members) { return members.each_col() - mean_member(members); }

/// Bred along all the analyses, at the size of their error. Gram-Schmidt keeps the vectors from
/// all turning into the same one, so the first few do not depend on the others.
arma::mat bred_vectors(const Twin& twin, const Analyses& analyses, const arma::mat& start) {
    const arma::vec scale = arma::sqrt(twin.weights);
    arma::mat vectors = arma::normalise(start.each_col() % scale);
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

} // namespace

Offsets make_offsets(const Twin& twin, const Analyses& analyses, std::uint64_t seed) {
    const arma::vec state = analyses.mean.tail_cols(1);
    const arma::vec error = analyses.error.tail_cols(1);
    Problem problem{.model = twin.model(search_window),
                    .state = state,
                    .norm = {.weights = twin.weights},
                    .grid = twin.grid};
    const Options options{.runs = search_runs, .seed = seed, .threads = 1};
    const auto chosen = [&](const Problem& given, const Prior& prior, const Options& how) {
        return arma::mat(choose_members(given, prior, ensemble_size, how).members.each_col() -
                         state);
    };
    const auto scaled = [&](const arma::mat& vectors, std::size_t members = 0) {
        return Combinations({vectors}, {members, error, seed}).perturbations();
    };
    const auto paired = [&](const arma::mat& vectors, std::size_t members = 0) {
        return centred_ensemble(arma::vec(error.n_elem), scaled(vectors, members));
    };

    // A model that changes nothing leaves a choice only the start to go by.
    Problem start_only = problem;
    start_only.model = std::identity();
    Offsets offsets{
        {"filter", centred(analyses.members.head_cols(ensemble_size))},
        {"filter_all", centred(analyses.members)},
        {"chosen_filter", chosen(problem, {analyses.members}, {.seed = seed})},
        {"chosen_filter_start", chosen(start_only, {analyses.members}, {.seed = seed})}};

    const std::size_t more = ensemble_size + search_runs;
    const arma::mat noise =
        smooth_noise(twin.grid, twin.correlation, more, seed).each_col() % error;
    const arma::mat bred = bred_vectors(twin, analyses, noise.head_cols(more / 2));
    offsets.insert({{"random", centred(noise.head_cols(ensemble_size))},
                    {"random_more", centred(noise)},
                    {"bred", scaled(centred(bred.head_cols(ensemble_size)))},
                    {"bred_more", paired(bred)}});

    start_only.norm.error = problem.norm.error = error;
    start_only.stand_ins = {
        {.tangent = std::identity(), .transpose = std::identity(), .exact = true}};
    if (twin.stand_in) {
        problem.stand_ins = {twin.stand_in(state, search_window)};
    } else {
        problem.records = models::recording(twin.model(search_window / record_count), record_count);
    }
    const Prior smooth{.correlation = twin.correlation};
    offsets.insert({{"chosen_error", chosen(problem, smooth, options)},
                    {"chosen_error_start", chosen(start_only, smooth, options)}});

    // In units of the error, the amplitude 1 is one standard deviation along a vector.
    problem.amplitude = 1;
    for (const auto& [name, method] :
         {std::pair("auto_records", Method::automatic), {"bap", Method::arnoldi}}) {
        Options search = options;
        search.method = method;
        search.count = ensemble_size / 2;
        offsets[name] = paired(perturb(problem, search).perturbations, ensemble_size);
    }
    return offsets;
}

} // namespace wingbeat::reproduce
