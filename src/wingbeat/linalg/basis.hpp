// Q (n x size) with Q^T Q = I. The owner of long vectors and their inner products: whether they lie
// in memory, on disk or across ranks is settled here.
#pragma once

#include "wingbeat/linalg/block_qr.hpp"
#include "wingbeat/linalg/panel_store.hpp"
#include "wingbeat/linalg/space.hpp"

namespace wingbeat::internal {

class Basis {
  public:
    Basis(Space space, std::size_t capacity, const std::filesystem::path& directory = {});

    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] std::size_t capacity() const { return capacity_; }
    [[nodiscard]] const Space& space() const { return space_; }

    /// Appends what is new in `block`, and returns C with block = Q C. A dependent column adds no
    /// vector; any other has a positive coefficient on its own. Leaves the new vectors in the
    /// block's first columns.
    arma::mat extend(arma::mat& block);

    /// Appends random vectors until there are `wanted`, or the space is full.
    void fill_to(std::size_t wanted, RandomStream stream);

    /// Q C, where C may have fewer rows than Q has columns.
    [[nodiscard]] arma::mat combine(const arma::mat& coefficients) const;

    /// result = block - Q C, in one pass. `result` may be `block`.
    void subtract(const arma::mat& block, const arma::mat& coefficients, arma::mat& result) const;

    /// Q^T block
    [[nodiscard]] arma::mat project(const arma::mat& block) const;

    void copy_columns(std::size_t first, std::size_t count, arma::mat& block) const;

    /// Q <- Q C, for C with orthonormal columns.
    void rotate(const arma::mat& coefficients);

  private:
    /// One pass over the panels: applies `update` if given, then measures against Q(:, first:).
    InnerProducts update_and_measure(arma::mat& block, const BlockUpdate* update,
                                     std::size_t first) const;
    /// Applies `update`, and returns the block's Gram matrix if a sample of Q^T block is
    /// negligible.
    std::optional<arma::mat> update_and_sample(arma::mat& block, const BlockUpdate& update) const;
    void update_and_append(arma::mat& block, const BlockUpdate& update,
                           const std::vector<std::size_t>& kept);
    void subtract_projection(const arma::mat& projection, Panel basis, Panel block) const;
    void divide_by_triangle(const BlockUpdate& update, Panel block) const;

    Space space_;
    std::size_t capacity_;
    std::size_t size_ = 0;
    PanelStore store_;
    PanelKernels kernels_;
    int failed_shortcuts_ = 0; ///< In a row.
    double error_growth_ = 1;  ///< Bounds the factor by which inheritance has raised |Q^T Q - I|^2.
};

} // namespace wingbeat::internal
