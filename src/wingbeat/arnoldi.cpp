#include "wingbeat/arnoldi.hpp"

#include "wingbeat/linalg/rows.hpp"
#include "wingbeat/methods/arnoldi.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat {

Krylov block_arnoldi(IncrementOperator& increments, arma::mat start, std::size_t iterations,
                     std::uint64_t seed) {
    const internal::Norms& norms = increments.forecasts_->norms();
    const std::size_t block = start.n_cols;
    internal::require(block >= 1 && iterations >= 1,
                      "block Arnoldi needs a start vector and an iteration, not {} and {}", block,
                      iterations);
    increments.forecasts_->check_block(start, increments.size(), "start vectors");
    const std::size_t dimension = block * std::min(iterations, norms.start_space().total);
    const auto evolve = [&](arma::mat vectors) {
        norms.keep_in_bounds(vectors);
        return norms.as_directions(
            norms.in_target(increments.forecasts_->evolve(std::move(vectors))));
    };
    Krylov krylov;
    krylov.process_ = std::make_shared<internal::ArnoldiProcess>(
        internal::run_arnoldi(norms, evolve, std::move(start), block, dimension, dimension,
                              internal::RandomStream(seed)));
    return krylov;
}

std::size_t Krylov::dimension(std::size_t iterations) const {
    const std::size_t all = process_->dimension();
    const std::size_t done = internal::ceil_div(all, process_->block());
    internal::require(iterations <= done || all == process_->basis().space().total,
                      "asked for {} iterations of a run that made {}", iterations, done);
    return iterations == 0 || iterations >= done ? all : iterations * process_->block();
}

arma::mat Krylov::basis() const {
    arma::mat columns;
    process_->basis().copy_columns(0, process_->basis().size(), columns);
    return columns;
}

arma::mat Krylov::hessenberg(Hessenberg shape, std::size_t iterations) const {
    const arma::mat& whole = process_->hessenberg();
    const std::size_t columns = dimension(iterations);
    const std::size_t below = shape == Hessenberg::square ? 0 : process_->block();
    return whole.submat(0, 0,
                        arma::size(std::min<std::size_t>(columns + below, whole.n_rows), columns));
}

SingularVectors Krylov::leading(std::size_t count, Hessenberg shape, std::size_t iterations) const {
    const arma::mat& whole = process_->hessenberg();
    SingularVectors result =
        shape == Hessenberg::rectangular && dimension(iterations) == whole.n_cols
            ? leading_singular_vectors(whole, count)
            : leading_singular_vectors(hessenberg(shape, iterations), count);
    result.vectors = process_->basis().combine(result.vectors);
    return result;
}

double Krylov::residual(std::size_t iterations) const {
    return arma::norm(internal::below_square(hessenberg(Hessenberg::rectangular, iterations)), 2);
}

} // namespace wingbeat
