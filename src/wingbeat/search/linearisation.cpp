#include "wingbeat/search/linearisation.hpp"

namespace wingbeat::internal {
namespace {

constexpr int max_doubts = 6;

/// The vectors, and the largest value.
std::pair<arma::mat, double> lanczos_on(Linearisation& linear, double unit, const arma::mat& start,
                                        std::size_t count, LanczosLimits limits) {
    if (const std::optional<Factors> factors = linear.factors()) {
        const FactoredVectors found = leading_through(*factors, start, count, limits);
        return {with_fixed_signs(factors->reduce_transpose(found.short_vectors)),
                found.values.is_empty() ? 0 : found.values(0)};
    }
    const BlockMap normal = [&](const arma::mat& block) {
        arma::mat image = linear.apply(block);
        image *= unit;
        image = linear.transpose(image);
        image *= unit;
        return image;
    };
    LanczosResult found = leading_eigenvectors(normal, start, count, limits);
    return {std::move(found.vectors), std::sqrt(found.largest) / unit};
}

} // namespace

double relative_error(const arma::vec& predicted, const arma::vec& response) {
    const double scale = std::max(arma::norm(response), arma::norm(predicted));
    return scale > 0 ? arma::norm(response - predicted) / scale : 0;
}

arma::mat leading_vectors(Linearisation& linear, const Search& search, const arma::mat& start,
                          std::size_t count, LanczosLimits limits) {
    const double known = search.best_trial().growth; // Keeps the squares in range.
    const double unit = known > 0 ? std::ldexp(1.0, -std::ilogb(known)) : 1;
    for (int doubts = 0;; ++doubts) {
        auto [vectors, growth] = lanczos_on(linear, unit, start, count, limits);
        if (doubts == max_doubts || linear.stands_by(growth)) {
            return std::move(vectors);
        }
    }
}

} // namespace wingbeat::internal
