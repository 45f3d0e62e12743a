#include "wingbeat/start.hpp"

#include "wingbeat/support/random.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat {

arma::mat random_vectors(std::size_t size, std::size_t count, std::uint64_t seed,
                         Distribution distribution) {
    arma::mat vectors(size, count, arma::fill::none);
    for (std::size_t column = 0; column < count; ++column) {
        const internal::RandomStream stream = internal::RandomStream(seed).split(column);
        for (std::size_t row = 0; row < size; ++row) {
            vectors.at(row, column) =
                distribution == Distribution::gaussian ? stream.gaussian(row) : stream.uniform(row);
        }
    }
    return vectors;
}

arma::mat chord_vectors(const arma::mat& trajectory, std::size_t count, std::size_t length,
                        std::size_t spacing) {
    internal::require(count >= 1 && length >= 1 && spacing >= 1,
                      "the count, length and spacing of chords must be positive, not {}, {} and {}",
                      count, length, spacing);
    const std::size_t needed = (count - 1) * spacing + length + 1;
    internal::require(trajectory.n_cols >= needed, "{} chords need {} states, but there are {}",
                      count, needed, trajectory.n_cols);
    arma::mat chords(trajectory.n_rows, count, arma::fill::none);
    for (std::size_t k = 0; k < count; ++k) {
        const std::size_t head = trajectory.n_cols - 1 - k * spacing;
        chords.col(k) = trajectory.col(head) - trajectory.col(head - length);
    }
    return chords;
}

} // namespace wingbeat
