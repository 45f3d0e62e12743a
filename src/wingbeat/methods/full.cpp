#include "wingbeat/methods/full.hpp"

#include "wingbeat/methods/methods.hpp"
#include "wingbeat/search/climb.hpp"
#include "wingbeat/search/combining.hpp"
#include "wingbeat/support/require.hpp"
#include "wingbeat/support/resources.hpp"

namespace wingbeat::internal {
namespace {

std::string name_of_matrix(const Norms& norms) {
    return fmt::format("the full EIM of {} unknowns", norms.start_space().total);
}

arma::mat survey_all(Search& search) {
    const Norms& norms = search.norms;
    if (search.problem.ranks.count == 1) { // On slices, matrix_of refuses on all ranks alike.
        search.budget.require_room(matrix_bytes(norms), name_of_matrix(norms));
    }
    search.result.method = Method::full;
    search.result.explanation += name_of_matrix(norms);
    search.result.dimension = norms.start_space().total;
    search.result.stop_reason = "full_space";
    return matrix_of(norms, [&](arma::mat units) { return search.forecast(std::move(units)); });
}

} // namespace

double matrix_bytes(const Norms& norms) {
    return sizeof(double) * static_cast<double>(norms.start_space().total) *
           static_cast<double>(norms.end_space().total);
}

arma::mat matrix_of(const Norms& norms, const BlockMap& evolve) {
    require(norms.start_space().ranks.count == 1,
            "the full EIM cannot work on slices of the state; use block Arnoldi");
    require_memory(matrix_bytes(norms), name_of_matrix(norms));
    const std::size_t n = norms.start().size();
    constexpr std::size_t batch = 32; // Enough for parallel forecasts, and still in the cache.
    arma::mat eim(norms.end().size(), n, arma::fill::none);
    for (std::size_t first = 0; first < n; first += batch) {
        arma::mat units(n, std::min(batch, n - first));
        const std::size_t last = first + units.n_cols - 1;
        units.rows(first, last).eye();
        arma::vec lengths(units.n_cols, arma::fill::ones);
        if (norms.bounded()) {
            norms.keep_in_bounds(units);
            lengths = norms.start_space().column_norms(units);
        }
        eim.cols(first, last) = evolve(std::move(units));
        if (norms.bounded()) {
            eim.cols(first, last).each_row() /= lengths.t();
        }
    }
    return eim;
}

Proposal by_full_matrix(Search& search) {
    MatrixLinearisation eim(survey_all(search));
    Proposal best = best_of_survey(search, eim.matrix, std::identity());
    return search.budget.method == Method::full ? std::move(best)
                                                : climb_if_nonlinear(search, eim, std::move(best));
}

std::unique_ptr<Linearisation> from_full_matrix(Search& search) {
    auto eim = std::make_unique<MatrixLinearisation>(survey_all(search));
    search.keep_samples(search.remaining());
    return eim;
}

} // namespace wingbeat::internal
