// The learnt operator L of d' = L d, with time in legs, and its exact transpose.
#pragma once

#include "wingbeat/methods/learned/fit.hpp"

namespace wingbeat::internal {

class Generator {
  public:
    explicit Generator(const Layout& layout, const Fit& fit);

    /// One plane per feature of a control, for rate().
    [[nodiscard]] arma::fmat features_of(const arma::fmat& control) const;

    /// Replaces the increment by L or L^T times it. `work` is the caller's, one for each thread.
    void rate(const arma::fmat& features, arma::fmat& increment, bool transposed, arma::fmat& work,
              std::size_t threads) const;

  private:
    /// All products that add up to one plane, with one column of weights per row of the grid.
    struct Sum {
        std::vector<Product> places;
        arma::fmat weights;
    };

    void add_up(const std::vector<Sum>& sums, const arma::fmat& features, const arma::fmat& from,
                const arma::fmat& masks, arma::fmat& to, std::size_t threads) const;

    const Planes& planes_;
    const Dictionary& dictionary_;
    Sheets of_control_;
    Sheets of_increment_;
    std::vector<Sum> per_channel_;
    std::vector<Sum> per_sheet_;
};

} // namespace wingbeat::internal
