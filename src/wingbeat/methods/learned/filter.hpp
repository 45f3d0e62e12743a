// A filter by scale, which keeps the dynamics out of directions that no member visits: waves that
// the model truncates or damps at once. The fit knows nothing of them, and Lanczos would seek out
// any in which it happens to be unstable.
//
// For each wave, it keeps the eigenvectors of the members' covariance whose power is above a
// cutoff.
#pragma once

#include "wingbeat/methods/learned/layout.hpp"

#include <span>

namespace wingbeat::internal {

struct Spectrum {
    /// What the covariance is between, if anything. But for the second, a variable's levels share
    /// one.
    bool between_rows = false;
    bool between_channels = false;
    /// Per variable, or one for all: a column for each wave, which holds its matrix.
    std::vector<arma::cx_fmat> covariances{};

    /// The height of such a matrix.
    [[nodiscard]] std::size_t block(const Planes& planes) const {
        return between_rows ? planes.rows() : between_channels ? planes.channels() : 1;
    }
    [[nodiscard]] std::size_t waves(const Layout& layout) const {
        return layout.waves.squares().n_elem / (between_rows ? layout.planes.rows() : 1);
    }
    void add(const Layout& layout, std::span<const Member> members);
};

class Filter {
  public:
    /// The cutoff is a share of the mean power. With 0, nothing is filtered.
    Filter(const Layout& layout, const Spectrum& spectrum, double cutoff);

    [[nodiscard]] bool is_identity() const { return gains_.empty(); }
    void apply(arma::fmat& increment, bool transposed) const;

  private:
    const Layout& layout_;
    const Spectrum& spectrum_;
    arma::fmat scales_;
    /// Per covariance, and for each line that it makes: the real and then the imaginary factor of
    /// each line that it mixes. Each wave's is there twice, for both parts of an amplitude.
    std::vector<arma::fmat> gains_;
};

} // namespace wingbeat::internal
