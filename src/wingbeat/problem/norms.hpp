// How a problem measures the start of the window and its end. They differ with Norm::source,
// Norm::error, bounds that leave an entry no room, and Norm::target.
#pragma once

#include "wingbeat/linalg/space.hpp"
#include "wingbeat/problem/coordinates.hpp"

#include <memory>
#include <optional>

namespace wingbeat::internal {

class Norms {
  public:
    /// Collective. Rejects what makes no norm, and keeps a reference to `problem`.
    explicit Norms(const Problem& problem);
    Norms(const Norms&) = delete;
    Norms& operator=(const Norms&) = delete;

    /// The problem's state, moved inside its bounds.
    [[nodiscard]] const arma::vec& state() const { return moved_ > 0 ? bounded_ : problem_.state; }
    [[nodiscard]] std::size_t moved_into_bounds() const { return moved_; }

    /// Directions are in the coordinates of the start, and responses in those of the end.
    [[nodiscard]] const Coordinates& start() const { return *start_; }
    [[nodiscard]] const Coordinates& end() const { return *end_; }
    [[nodiscard]] const Space& start_space() const { return start_space_; }
    [[nodiscard]] const Space& end_space() const { return end_space_; }
    [[nodiscard]] bool alike() const { return start_ == end_; }

    /// The norm of the increment along a direction of length 1.
    [[nodiscard]] double amplitude() const { return amplitude_; }

    [[nodiscard]] bool has_target() const { return !problem_.norm.target.is_empty(); }
    [[nodiscard]] arma::mat in_target(arma::mat responses) const;

    /// The directions that start a forecast with the pattern of these responses.
    [[nodiscard]] arma::mat as_directions(arma::mat responses) const;

    /// The model's input along each direction.
    [[nodiscard]] arma::mat states_along(arma::mat directions) const;

    /// Shortens entries that would cross a bound, and lengthens the others in their place.
    [[nodiscard]] bool bounded() const { return !lower_.is_empty(); }
    void keep_in_bounds(arma::mat& directions) const;

    /// The state plus each column. Where one would cross a bound, all are shortened alike, so
    /// columns that sum to 0 stay centred on the state.
    [[nodiscard]] arma::mat members_about_state(arma::mat offsets) const;

    /// Within the bounds, and scaled to the amplitude that Problem::amplitude_weights define.
    [[nodiscard]] arma::mat at_amplitude(arma::mat directions) const;

  private:
    void set_bounds();
    void set_coordinates();
    [[nodiscard]] arma::mat clamped(arma::mat states) const;
    [[nodiscard]] arma::vec room() const;
    [[nodiscard]] double weighted_size(const arma::vec& direction) const;

    const Problem& problem_;
    arma::vec lower_, upper_, bounded_;
    std::size_t moved_ = 0;
    std::shared_ptr<const Coordinates> start_, end_;
    Space start_space_{0};
    Space end_space_{0};
    arma::vec target_;
    double amplitude_;
};

/// Whether this entry reaches the model in single precision.
inline bool is_float32(const Problem& problem, std::size_t entry) {
    return !problem.float32.empty() && problem.float32[problem.float32.size() == 1 ? 0 : entry];
}

} // namespace wingbeat::internal
