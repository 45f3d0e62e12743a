// The options of a search, checked against its problem, and what they allow in runs and memory.
#pragma once

#include "wingbeat/perturb.hpp"
#include "wingbeat/problem/norms.hpp"

namespace wingbeat::internal {

class Budget {
  public:
    Budget(const Problem& problem, const Norms& norms, const Options& options);

    Method method;
    std::size_t overhead;      ///< The control, its repeat and the final checks.
    std::size_t forecasts = 0; ///< For the search itself.
    std::size_t block = 0;

    [[nodiscard]] std::size_t planned_runs() const;

    /// How many of these forecasts to make at once. Only a stand-in meets states so large that it
    /// is not all.
    [[nodiscard]] std::size_t at_once(std::size_t count) const;

    /// Up to `count` of the caller's start vectors and chords, as directions.
    [[nodiscard]] arma::mat start(std::size_t count) const;

    /// Whether a method that keeps this many bytes can run; `require_room` says why not.
    [[nodiscard]] bool has_room(double bytes) const;
    void require_room(double bytes, std::string_view purpose) const;

    /// The bytes that are left beside these: of the limit, or else of half the free memory.
    [[nodiscard]] double room_beside(double bytes) const;

    /// Where long vectors go if they do not fit in memory.
    [[nodiscard]] std::filesystem::path scratch_directory() const;

  private:
    void check_start_vectors() const;
    [[nodiscard]] std::size_t chord_count() const;
    /// The memory of the state, the norm, the caller's vectors and the blocks in flight.
    [[nodiscard]] double bytes_in_flight() const;

    const Problem& problem_;
    const Norms& norms_;
    const Options& options_;
};

} // namespace wingbeat::internal
