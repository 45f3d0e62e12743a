// Dynamics as the bytes of a file. docs/learned.md gives the format.
#pragma once

#include "wingbeat/methods/learned/dynamics.hpp"

#include <map>

namespace wingbeat::internal {

/// How the model's records became those that were learnt from.
struct Way {
    double as_read = 1; ///< The factors by which the grid was coarsened.
    double further = 1;
    std::size_t stride = 1; ///< Every so many records were used.
    bool repeats_start = false;
    arma::vec periodic{}; ///< Of each axis of the grid as it was read.
    double leg = 0;       ///< The time between the model's records, if it is known.
    double error = 0;     ///< Of the first prediction that a true forecast tested.
};

std::string as_bytes(const Dynamics& dynamics, const Way& way, const Problem& problem);

class Saved {
  public:
    /// Refuses bytes that are damaged, of a later version, or of another grid or other variables.
    Saved(const std::string& bytes, const Problem& problem);

    Way way;
    [[nodiscard]] Dynamics dynamics_on(const Grid& grid, const Tuning& tuning) const;

  private:
    [[nodiscard]] const arma::mat& array(const std::string& name, std::size_t rows = 0,
                                         std::size_t columns = 0) const;
    [[nodiscard]] std::vector<View> views(const std::string& name, const Layout& layout) const;

    std::map<std::string, arma::mat> arrays_;
};

} // namespace wingbeat::internal
