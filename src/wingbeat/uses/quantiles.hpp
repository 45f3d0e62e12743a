// N members score best at a point if they sit on the quantiles (k - 1/2) / N of its distribution.
// With G the map from white noise to the values at all points, each of variance 1, this seeks C
// with
//
//     |G C - Q(G C)|^2 + pull |C - C0|^2   least,
//
// where Q puts each row's values on the quantiles of their ranks, and C0 is a random draw.
#pragma once

#include "wingbeat/linalg/space.hpp"

namespace wingbeat::internal {

struct NoiseMap {
    std::size_t freedoms = 0;
    BlockMap apply{};
    BlockMap transpose{};
};

/// The values at one time. Each row counts by its weight, and has this standard deviation.
struct Scored {
    NoiseMap map;
    arma::vec spread;
    arma::vec weights;
};

/// C, with one column per member. The columns sum to 0.
arma::mat noise_near_quantiles(const std::vector<Scored>& times, std::size_t members,
                               RandomStream stream);

} // namespace wingbeat::internal
