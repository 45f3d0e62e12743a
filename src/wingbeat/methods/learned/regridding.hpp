// Between a grid, or a mesh with positions, and a regular grid of wider cells. Each space axis has
// weights between its points and the new ones, which a field passes through one axis at a time.
#pragma once

#include "wingbeat/problem.hpp"

#include <span>

namespace wingbeat::internal {

class Regridding {
  public:
    /// `fine` is completed. An axis keeps at least `shortest` points. Only entries that are
    /// `present` are read, so that land does not leak into the sea; empty means all.
    Regridding(const Grid& fine, double wanted, std::size_t shortest, arma::uchar_vec present = {});

    Grid grid;         ///< The new one.
    double factor = 1; ///< The largest of any axis.
    [[nodiscard]] bool is_identity() const { return steps_.empty(); }

    [[nodiscard]] std::size_t size() const;

    /// Local means on the new grid, interpolation back, and the transposes of the two.
    [[nodiscard]] arma::vec down(const arma::vec& values) const;
    [[nodiscard]] arma::vec up(const arma::vec& values) const;
    [[nodiscard]] arma::vec down_transposed(const arma::vec& values) const;
    [[nodiscard]] arma::vec up_transposed(const arma::vec& values) const;

    /// Those of a norm on the new grid. Empty means 1.
    [[nodiscard]] arma::vec weights(const arma::vec& fine) const;
    /// The share of the squared norm that is lost on the way down and up. NaN if there is none.
    [[nodiscard]] double lost_share(const arma::vec& values, const arma::vec& weights) const;

  private:
    struct Step {
        std::size_t axis;
        std::size_t points;
        /// For a mesh, one column per node. A regular axis needs no matrix.
        std::array<arma::sp_mat, 2> down_and_up{};
    };

    void add_meshes();
    [[nodiscard]] arma::vec moved(const arma::vec& values, bool to_coarse, bool by_up) const;
    void move_along(const Step& step, std::span<const std::size_t> shape, std::size_t k,
                    const double* from, double* to, bool to_coarse, bool by_up) const;

    Grid fine_;
    std::vector<Step> steps_;
    arma::uchar_vec present_;
    arma::vec scales_; ///< One over the sum of each new point's weights, or 0 on land.
};

bool has_mesh(const Grid& grid);

/// A regular grid over all meshes, and each one's matrices down and up. Rows run along y or the
/// latitude.
struct Cover {
    std::array<Grid::Axis, 2> axes;
    std::vector<std::array<arma::sp_mat, 2>> matrices{};
};
Cover cover_of(const std::vector<const Grid::Axis*>& meshes, double factor);

} // namespace wingbeat::internal
