#include "wingbeat/linalg/lanczos.hpp"

#include "wingbeat/linalg/arnoldi_process.hpp"
#include "wingbeat/linalg/rows.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {

LanczosResult leading_eigenvectors(const BlockMap& apply, arma::mat start, std::size_t count,
                                   LanczosLimits limits) {
    require(count >= 1 && count <= start.n_rows, "cannot take {} eigenvectors of {} unknowns",
            count, start.n_rows);
    // A block as wide as `count` finds repeated eigenvalues, which a single vector cannot.
    const std::size_t kept = count + 7;
    const std::size_t dimension =
        limits.steps > 0 ? count * limits.steps : kept + std::max<std::size_t>(20, 8 * count);
    const Space space(start.n_rows);
    ArnoldiProcess process(Basis(space, dimension + count), std::move(start), count,
                           RandomStream(count));
    for (std::size_t restart = 0;; ++restart) {
        process.advance_to(limits.steps > 0 ? process.dimension() + count : dimension, apply);
        const arma::mat& h = process.hessenberg();
        arma::vec values;
        arma::mat vectors;
        if (!arma::eig_sym(values, vectors, arma::mat(arma::symmatu(h.head_rows(h.n_cols))))) {
            throw std::runtime_error("LAPACK's symmetric eigensolver failed");
        }
        vectors = arma::fliplr(vectors);
        const arma::mat residuals = below_square(h) * vectors.head_cols(count);
        const bool converged =
            arma::norm(residuals, "fro") <= limits.tolerance * std::abs(values.max());
        if (converged || restart == (limits.steps > 0 ? limits.steps - 1 : limits.max_restarts)) {
            return {with_fixed_signs(process.basis().combine(vectors.head_cols(count))), converged,
                    std::abs(values.max())};
        }
        if (limits.steps == 0) {
            process.restart(vectors.head_cols(kept));
        }
    }
}

} // namespace wingbeat::internal
