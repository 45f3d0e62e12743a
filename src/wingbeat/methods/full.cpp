#include "wingbeat/methods/full.hpp"

#include "wingbeat/search/climb.hpp"
#include "wingbeat/support/require.hpp"
#include "wingbeat/support/resources.hpp"

namespace wingbeat::internal {
namespace {

class MatrixSurrogate : public Surrogate {
  public:
    explicit MatrixSurrogate(arma::mat given) : matrix(std::move(given)) {}
    arma::mat apply(const arma::mat& directions) override { return matrix * directions; }
    arma::mat transpose(const arma::mat& responses) override { return matrix.t() * responses; }

    arma::mat matrix;
};

std::string name_of_matrix(const Norms& norms) {
    return fmt::format("the full EIM of {} unknowns", norms.start_space().total);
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
    const Norms& norms = search.norms;
    if (search.problem.ranks.count == 1) { // On slices, matrix_of refuses on all ranks alike.
        search.budget.require_room(matrix_bytes(norms), name_of_matrix(norms));
    }
    search.result.method = Method::full;
    search.result.explanation += name_of_matrix(norms);
    search.result.dimension = norms.start_space().total;
    search.result.stop_reason = "full_space";
    MatrixSurrogate eim(
        matrix_of(norms, [&](arma::mat units) { return search.forecast(std::move(units)); }));
    const auto leading = [&](bool without_offset) {
        const SingularVectors best = leading_without_offset(
            eim.matrix, arma::ones(without_offset ? eim.matrix.n_cols : 0), search.options.count);
        return Proposal{best.vectors, best.values};
    };
    Proposal plain = leading(false);
    if (floor_spoils(search, plain)) {
        return leading(true);
    }
    if (search.budget.method != Method::full && may_climb(search) &&
        is_nonlinear(search, plain.directions.col(0), eim.apply(plain.directions.col(0)))) {
        return climb(search, eim, RefinementPlan{}.first);
    }
    return plain;
}

} // namespace wingbeat::internal
