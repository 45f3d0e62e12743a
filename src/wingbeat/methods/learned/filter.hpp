// The filter G, which keeps the surrogate out of directions that no member visits: scales that the
// model truncates or damps at once, or divergent flow. The fit knows nothing of them, and Lanczos
// would seek out any in which it happens to be unstable.
//
// For each wave, G keeps the eigenvectors of the members' covariance whose power is above a floor.
// That covariance is between the channels, between the rows of a variable, or between both.
#pragma once

#include "wingbeat/methods/learned/layout.hpp"

#include <span>

namespace wingbeat::internal {

class Filter {
  public:
    enum Kind { channels, rows, rows_and_channels };

    /// Whether the grid has rows and channels for this kind, and few enough of them.
    static bool suits(const Planes& planes, Kind kind);

    /// `sample` shows which waves need no thought. It is not added.
    Filter(const Layout& layout, Kind kind, const Member& sample);

    /// They are read when a floor first needs them.
    void add(std::span<const Member> members) {
        unread_.insert(unread_.end(), members.begin(), members.end());
    }

    /// The floor is a share of the mean power. With 0, G is the identity.
    void set_floor(double floor);
    [[nodiscard]] bool is_identity() const { return gains_.empty(); }

    void apply(arma::fmat& increment, bool transposed) const;

  private:
    /// Lines of amplitudes, each over the waves of axis 2, that G mixes. A pool shares one G.
    struct Block {
        std::vector<Product> lines;
        std::size_t pool;
    };

    void make_blocks();
    void read(std::span<const Member> members);
    [[nodiscard]] arma::fmat amplitudes(const arma::fmat& increment, bool inverse_scales) const;
    void scale_rows(float* plane, std::size_t channel, bool inverse) const;
    [[nodiscard]] arma::mat covariance(std::size_t pool, std::size_t wave) const;

    const Layout& layout_;
    bool between_rows_;
    bool between_channels_;
    Waves waves_;
    std::vector<Block> blocks_;
    std::vector<Member> unread_;
    /// Per pool: one row per wave, one column per pair of lines.
    std::vector<arma::fmat> covariances_;
    std::vector<arma::fmat> gains_;
    std::vector<std::size_t> variables_; ///< Of each pool.
};

} // namespace wingbeat::internal
