#include "wingbeat/linalg/space.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/linalg/fresh.hpp"
#include "wingbeat/support/require.hpp"

#include <array>

extern "C" char* openblas_get_config();
extern "C" int openblas_get_num_threads();

namespace wingbeat::internal {
namespace {

/// A hash of OpenBLAS's version, kernels and threads.
double blas_signature() {
    static const std::size_t build = std::hash<std::string_view>()(openblas_get_config());
    return static_cast<double>(build % (1U << 30U)) * 1024 + openblas_get_num_threads();
}

} // namespace

Space::Space(std::size_t local_rows, Ranks all_ranks)
    : rows(local_rows), total(local_rows), ranks(std::move(all_ranks)) {
    if (ranks.count > 1) {
        arma::mat all(ranks.count, 2);
        all.row(ranks.rank) = arma::rowvec{static_cast<double>(rows), blas_signature()};
        sum(all);
        const arma::vec counts = all.col(0);
        offset = static_cast<std::size_t>(arma::accu(counts.head(ranks.rank)));
        total = static_cast<std::size_t>(arma::accu(counts));
        unlike = arma::any(all.col(1) != all(0, 1));
    }
}

void Space::sum(arma::mat& values) const {
    if (ranks.count > 1) {
        ranks.sum({values.memptr(), values.n_elem});
    }
}

void Space::agree(arma::mat& values) const {
    if (unlike) {
        values *= ranks.rank == 0 ? 1 : 0;
        sum(values);
    }
}

arma::vec Space::column_norms(const arma::mat& block) const {
    // Norms, not their squares, cross the ranks: the squares could overflow.
    arma::mat parts(ranks.count, block.n_cols);
    for (arma::uword column = 0; column < block.n_cols && rows > 0; ++column) {
        parts(ranks.rank, column) = arma::norm(block.col(column));
    }
    sum(parts);
    arma::vec norms(block.n_cols);
    for (arma::uword column = 0; column < block.n_cols; ++column) {
        for (const double part : parts.col(column)) { // Not by BLAS, which differs between CPUs.
            norms(column) = std::hypot(norms(column), part);
        }
    }
    return norms;
}

arma::mat Space::gaussian(std::size_t columns, RandomStream stream) const {
    arma::mat block;
    reshape_unset(block, rows, columns);
    for (std::size_t column = 0; column < columns; ++column) {
        const RandomStream values = stream.split(column);
        for (std::size_t row = 0; row < rows; ++row) {
            block.at(row, column) = values.gaussian(offset + row);
        }
    }
    return block;
}

void all_or_none(const Ranks& ranks, const std::function<void()>& work) {
    require(ranks.rank < ranks.count && (ranks.count == 1 || ranks.sum),
            "rank {} of {} is not valid, or has no sum function", ranks.rank, ranks.count);
    if (ranks.count == 1) {
        work();
        return;
    }
    enum Kind { misuse, resources, model };
    std::exception_ptr failure;
    std::string message = "the model threw an exception";
    Kind kind = model;
    try {
        work();
    } catch (const std::exception& error) {
        failure = std::current_exception();
        message = error.what();
        kind = dynamic_cast<const std::invalid_argument*>(&error) != nullptr ? misuse
               : dynamic_cast<const ResourceError*>(&error) != nullptr       ? resources
                                                                             : model;
    } catch (...) {
        failure = std::current_exception();
    }
    std::vector<double> failed(ranks.count, 0);
    failed[ranks.rank] = failure ? 1 + kind : 0;
    ranks.sum(failed);
    const auto first = std::ranges::find_if(failed, [](double flag) { return flag != 0; });
    if (first == failed.end()) {
        return;
    }

    // The first rank that failed tells the others why, one character per value.
    const auto culprit = static_cast<std::size_t>(first - failed.begin());
    std::array<double, 400> letters{};
    if (culprit == ranks.rank) {
        std::copy_n(message.begin(), std::min(message.size(), letters.size()), letters.begin());
    }
    ranks.sum(letters);
    if (failure) {
        std::rethrow_exception(failure);
    }
    message = fmt::format("on rank {}: ", culprit);
    std::transform(letters.begin(), std::ranges::find(letters, 0.0), std::back_inserter(message),
                   [](double letter) { return static_cast<char>(letter); });
    if (*first == 1 + misuse) {
        throw std::invalid_argument(message);
    }
    if (*first == 1 + resources) {
        throw ResourceError(message);
    }
    throw ModelError(message);
}

} // namespace wingbeat::internal
