#include "wingbeat/linalg/lanczos.hpp"

#include "wingbeat/linalg/arnoldi_process.hpp"
#include "wingbeat/linalg/rows.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {

namespace {

struct Ritz {
    arma::mat vectors; ///< In terms of the basis, the largest value first.
    double largest;
    bool converged;
};

Ritz ritz_of(const arma::mat& h, std::size_t count, double tolerance) {
    arma::vec values;
    arma::mat vectors;
    if (!arma::eig_sym(values, vectors, arma::mat(arma::symmatu(h.head_rows(h.n_cols))))) {
        throw std::runtime_error("LAPACK's symmetric eigensolver failed");
    }
    vectors = arma::fliplr(vectors);
    const double largest = std::abs(values.max());
    const bool converged =
        h.n_rows == h.n_cols ||
        arma::norm(below_square(h) * vectors.head_cols(count), "fro") <= tolerance * largest;
    return {std::move(vectors), largest, converged};
}

} // namespace

LanczosResult leading_eigenvectors(const BlockMap& apply, arma::mat start, std::size_t count,
                                   LanczosLimits limits) {
    require(count >= 1 && count <= start.n_rows, "cannot take {} eigenvectors of {} unknowns",
            count, start.n_rows);
    // A block as wide as `count` finds repeated eigenvalues, which a single vector cannot.
    const bool costly = limits.steps > 0;
    const std::size_t block = costly ? std::min<std::size_t>(count, 4) : count;
    const std::size_t kept = count + 7;
    const std::size_t dimension = costly ? block * limits.steps + 2 * (count - block)
                                         : kept + std::max<std::size_t>(20, 8 * count);
    const Space space(start.n_rows);
    start.resize(start.n_rows, std::min<arma::uword>(start.n_cols, block));
    ArnoldiProcess process(Basis(space, dimension + block), std::move(start), block,
                           RandomStream(count));
    for (std::size_t restart = 0;; ++restart) {
        process.advance_to(
            costly ? std::clamp(process.dimension() + block, count, dimension) : dimension, apply);
        const Ritz ritz = ritz_of(process.hessenberg(), count, limits.tolerance);
        if (ritz.converged ||
            (costly ? process.dimension() == dimension : restart == limits.max_restarts)) {
            return {with_fixed_signs(process.basis().combine(ritz.vectors.head_cols(count))),
                    ritz.converged, ritz.largest};
        }
        if (!costly) {
            process.restart(ritz.vectors.head_cols(kept));
        }
    }
}

} // namespace wingbeat::internal
