// The intermediate output that dynamics are learnt from, in the variables of the norm's transform.
// Time 0 is the start, and time k the end of leg k.
#pragma once

#include "wingbeat/linalg/store.hpp"
#include "wingbeat/methods/learned/regridding.hpp"

namespace wingbeat::internal {

/// One forecast less the control, at each time, over `unit`. Only a random one knows its start.
struct Member {
    std::vector<Stored<float>> increments;
    double unit = 1;
    double drawn_on = 1; ///< How many times wider the cells of its random start were.
};

struct Records {
    Grid grid;         ///< Completed.
    arma::vec weights; ///< Of the norm; empty means 1.
    std::vector<Stored<double>> control{};
    std::vector<Member> members{};

    [[nodiscard]] std::size_t legs() const { return control.size() - 1; }

    /// To a grid this many times coarser, and the same records on it.
    [[nodiscard]] Regridding coarser(double factor, std::size_t shortest) const;
    [[nodiscard]] Records on(const Regridding& regridding, Store& store) const;

    /// Every so many times, from the start on.
    [[nodiscard]] Records thinned(std::size_t stride) const;
};

/// The entries that are measured, or that differ between two times. Empty if all are measured.
arma::uchar_vec present_in(const arma::vec& weights, const arma::mat& now, const arma::mat& later);

} // namespace wingbeat::internal
