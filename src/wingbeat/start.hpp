// Start vectors for block Arnoldi.
#pragma once

#include <armadillo>
#include <cstddef>
#include <cstdint>

namespace wingbeat {

enum class Distribution { gaussian, uniform /**< on [0, 1) */ };

/// The same for any thread count and standard library.
arma::mat random_vectors(std::size_t size, std::size_t count, std::uint64_t seed,
                         Distribution distribution = Distribution::gaussian);

/// Chord k is x(t - k spacing) - x(t - k spacing - length), where x(t) is the last column of
/// `trajectory` and time counts columns. The defaults are the paper's.
arma::mat chord_vectors(const arma::mat& trajectory, std::size_t count, std::size_t length = 2,
                        std::size_t spacing = 15);

} // namespace wingbeat
