// Summaries of a column. Each is NaN if there are no numbers, or if one of them is NaN.
#pragma once

#include <string>
#include <vector>

namespace wingbeat::reproduce {

using Numbers = std::vector<double>;

double mean(const Numbers& values);
double least(const Numbers& values);
double most(const Numbers& values);
double correlation(const Numbers& first, const Numbers& second);

/// "0.12 to 0.34", or one number if both ends round to it.
std::string range_of(const Numbers& values, int decimals = 2);

} // namespace wingbeat::reproduce
