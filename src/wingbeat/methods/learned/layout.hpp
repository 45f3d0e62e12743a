// Puts records on planes, in units that make every channel about 1 in size.
#pragma once

#include "wingbeat/methods/learned/records.hpp"
#include "wingbeat/methods/learned/waves.hpp"

namespace wingbeat::internal {

class Layout {
  public:
    /// The members show which entries move, how far, and which axes close on themselves.
    Layout(const Problem& problem, const Records& records, const std::vector<Member>& members);

    Planes planes;
    Waves waves;

    [[nodiscard]] std::size_t legs() const { return records_.legs(); }

    /// An increment in the transformed state's units, and the way back. With `transposed`, each
    /// is the transpose of the other.
    [[nodiscard]] arma::fmat to_planes(const arma::vec& increment, bool transposed = false) const;
    [[nodiscard]] arma::vec from_planes(const arma::fmat& increment, bool transposed = false) const;

    /// A member's increment at the end of a leg, in units of the member's own.
    [[nodiscard]] arma::fmat increment(const Member& member, std::size_t time) const;

    /// The control, less each channel's mean and over its spread; and how that changes with an
    /// increment on planes.
    [[nodiscard]] arma::fmat control(std::size_t time) const;
    [[nodiscard]] arma::fmat as_control_change(const arma::fmat& increment, double unit) const;

    /// The square root of the mean weight of each row (down) of each channel (across).
    arma::fmat row_scales;

  private:
    template <class Values>
    [[nodiscard]] arma::fmat spread_out(const Values& values, const arma::vec& factors) const;
    void measure_channels(const Problem& problem, const std::vector<Member>& members);

    const Records& records_;
    arma::vec increment_scales_;
    arma::vec control_means_;
    arma::vec control_scales_;
    std::vector<bool> usable_; ///< Per entry: whether the control has a value there to go by.
};

} // namespace wingbeat::internal
