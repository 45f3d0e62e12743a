#include "common/statistics.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <numeric>

namespace wingbeat::reproduce {

double mean(const Numbers& values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

double least(const Numbers& values) {
    return std::isnan(mean(values)) ? NAN : std::ranges::min(values);
}

double most(const Numbers& values) {
    return std::isnan(mean(values)) ? NAN : std::ranges::max(values);
}

double correlation(const Numbers& first, const Numbers& second) {
    const auto covariance = [](const Numbers& left, const Numbers& right) {
        return std::transform_reduce(left.begin(), left.end(), right.begin(), 0.0) /
                   static_cast<double>(left.size()) -
               mean(left) * mean(right);
    };
    return first.size() != second.size()
               ? NAN
               : covariance(first, second) /
                     std::sqrt(covariance(first, first) * covariance(second, second));
}

std::string range_of(const Numbers& values, int decimals) {
    const std::string low = fmt::format("{:.{}f}", least(values), decimals);
    const std::string high = fmt::format("{:.{}f}", most(values), decimals);
    return low == high ? low : low + " to " + high;
}

} // namespace wingbeat::reproduce
