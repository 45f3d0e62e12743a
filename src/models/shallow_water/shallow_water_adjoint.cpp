// The transpose of the Lax-Wendroff step itself, laid out with the ring of ghost cells.
#include "models/reverse_sweep.hpp"
#include "models/shallow_water/adjoint_kernels.hpp"
#include "models/shallow_water/shallow_water.hpp"
#include "wingbeat/support/require.hpp"

#include <array>
#include <utility>

namespace wingbeat::models {
namespace {

/// state[ghost] = sign * state[inner]
struct Mirror {
    std::size_t ghost;
    std::size_t inner;
    double sign;
};

class TransposedWaterStep {
  public:
    explicit TransposedWaterStep(const ShallowWater& water)
        : width_(water.nx + 2), cells_(width_ * (water.ny + 2)), gravity_(water.gravity),
          ratio_(water.dt / water.dx) {
        for (std::size_t row = width_; row < cells_ - width_; row += width_) {
            add_mirrors(row, row + 1, -1);
            add_mirrors(row + width_ - 1, row + width_ - 2, -1);
        }
        for (std::size_t x = 0; x < width_; ++x) {
            add_mirrors(x, width_ + x, 1);
            add_mirrors(cells_ - width_ + x, cells_ - 2 * width_ + x, 1);
        }
    }

    void operator()(arma::vec state, arma::mat& gradients) const {
        for (const Mirror& mirror : ring_) {
            state[mirror.ghost] = mirror.sign * state[mirror.inner];
        }
        arma::vec faces(3 * (cells_ + width_), arma::fill::none);
        gradients.each_col([&](arma::vec& gradient) {
            arma::vec updated = gradient; // Fluxes change only the interior.
            for (const Mirror& mirror : ring_) {
                updated[mirror.ghost] = 0;
            }
            for (const auto& [next, along, across] :
                 {std::array<std::size_t, 3>{1, cells_, 2 * cells_},
                  {width_, 2 * cells_, cells_}}) {
                kernels_.add_faces({cells_, next, along, across, gravity_, ratio_}, state.memptr(),
                                   updated.memptr(), gradient.memptr(), faces.memptr());
            }
            for (std::size_t index = ring_.size(); index-- > 0;) {
                const Mirror& mirror = ring_[index];
                gradient[mirror.inner] += mirror.sign * std::exchange(gradient[mirror.ghost], 0);
            }
        });
    }

    /// Where the values of a state without the ring lie in one with it.
    [[nodiscard]] arma::uvec interior() const {
        arma::uvec inside(3 * cells_, arma::fill::ones);
        for (const Mirror& mirror : ring_) {
            inside[mirror.ghost] = 0;
        }
        return arma::find(inside);
    }

  private:
    void add_mirrors(std::size_t ghost, std::size_t inner, double u_sign) {
        ring_.push_back({ghost, inner, 1});
        ring_.push_back({cells_ + ghost, cells_ + inner, u_sign});
        ring_.push_back({2 * cells_ + ghost, 2 * cells_ + inner, -u_sign});
    }

    std::size_t width_;
    std::size_t cells_;
    double gravity_;
    double ratio_;
    WaterAdjointKernels kernels_ =
        internal::kernels_for<WaterAdjointKernels>(internal::active_isa());
    std::vector<Mirror> ring_; ///< In the order in which a step fills them.
};

} // namespace

Model ShallowWater::adjoint(arma::vec state, std::size_t steps) const {
    advance_plainly(state, 0); // Checks the size.
    ShallowWater ringed = *this;
    ringed.setup = Setup::paper;
    const TransposedWaterStep transposed(ringed);
    const Step step = [ringed](arma::vec& x) { ringed.advance_plainly(x, 1); };
    if (setup == Setup::paper) {
        return reverse_sweep(std::move(state), steps, step, transposed);
    }
    const arma::uvec interior = transposed.interior();
    const auto with_ring = [interior, size = ringed.size()](const arma::mat& values) {
        internal::require(values.n_rows == interior.n_elem, "the adjoint takes {} values, not {}",
                          interior.n_elem, values.n_rows);
        arma::mat all(size, values.n_cols);
        all.rows(interior) = values;
        return all;
    };
    return [=, sweep = reverse_sweep(with_ring(state), steps, step, transposed)](
               const arma::mat& gradients) {
        return arma::mat(sweep(with_ring(gradients)).rows(interior));
    };
}

} // namespace wingbeat::models
