#include "wingbeat/linalg/arnoldi_process.hpp"
#include "wingbeat/linalg/rows.hpp"
#include "wingbeat/methods/search.hpp"

#include <fmt/core.h>

namespace wingbeat::internal {
namespace {

/// Where the basis goes: nowhere but memory if it fits.
std::filesystem::path basis_directory(const Search& search, std::size_t capacity) {
    const double bytes = PanelLayout(search.evolve.space().rows).bytes(capacity);
    std::filesystem::path directory;
    all_or_none(search.evolve.space().ranks, [&] {
        if (search.options.memory == 0) {
            search.require_room(bytes, fmt::format("without a memory limit, which would put it on "
                                                   "disk, a basis of {} vectors",
                                                   capacity));
        } else if (!search.has_room(bytes)) {
            search.require_room(0, fmt::format("even with its basis on disk, block Arnoldi with "
                                               "block size {}",
                                               search.block));
            directory = search.options.workdir.empty() ? std::filesystem::temp_directory_path()
                                                       : search.options.workdir;
        }
    });
    return directory;
}

/// The Krylov space and the earlier forecasts together, in terms of the basis.
Samples joined(ArnoldiProcess& process, Samples earlier) {
    arma::mat directions = process.basis().extend(earlier.directions);
    const arma::mat increments = process.basis().extend(earlier.increments);
    directions.resize(increments.n_rows, directions.n_cols);
    Samples all{arma::eye(increments.n_rows, process.dimension()),
                arma::resize(process.hessenberg(), increments.n_rows, process.dimension())};
    for (arma::uword column = 0; column < directions.n_cols; ++column) {
        all.add(directions.col(column), increments.col(column));
    }
    return all;
}

} // namespace

SingularVectors search_arnoldi(Search& search, const Samples& earlier) {
    const Space& space = search.evolve.space();
    const std::size_t dimension = std::min(search.remaining(), space.total);
    const std::size_t block = std::min(search.block, dimension);
    const std::size_t capacity =
        std::min(dimension + block + 2 * std::size_t{earlier.directions.n_cols}, space.total);

    Basis basis(space, capacity, basis_directory(search, capacity));
    ArnoldiProcess process(std::move(basis), search.start(block), block, search.stream(0));
    process.advance_to(dimension, std::ref(search.evolve));

    const arma::mat& h = process.hessenberg();
    Result& result = search.result;
    result.method = Method::arnoldi;
    result.explanation += fmt::format("block Arnoldi with block size {} and {} iterations", block,
                                      ceil_div(dimension, block));
    result.dimension = dimension;
    result.residual = arma::norm(below_square(h), 2);
    result.stop_reason = dimension == space.total  ? "full_space"
                         : search.options.runs > 0 ? "budget"
                                                   : "iterations";

    SingularVectors best;
    if (search.options.hessenberg == Hessenberg::square) {
        best = leading_singular_vectors(h.head_rows(dimension), search.options.count);
    } else if (earlier.directions.is_empty()) {
        best = leading_singular_vectors(h, search.options.count);
    } else {
        const Samples all = joined(process, earlier);
        result.dimension = all.directions.n_cols;
        best = leading_singular_vectors(all.increments, search.options.count);
        best.vectors = all.directions * best.vectors;
    }
    best.vectors = process.basis().combine(best.vectors);
    return best;
}

} // namespace wingbeat::internal
