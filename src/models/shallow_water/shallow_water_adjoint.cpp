// The transpose of the Lax-Wendroff step itself. With F the flux along one axis and r = dt / dx,
// the face between cells i and j holds (q_i + q_j) / 2 - r / 2 (F(q_j) - F(q_i)), and r F(face)
// moves from i to j. Everything here is laid out with the ring of ghost cells.
#include "models/reverse_sweep.hpp"
#include "models/shallow_water/shallow_water.hpp"
#include "wingbeat/support/require.hpp"

#include <array>
#include <utility>

namespace wingbeat::models {
namespace {

/// The depth, the momentum along the axis and the momentum across it.
using Cell = std::array<double, 3>;

Cell flux(const Cell& q, double gravity) {
    const double u = q[1] / q[0];
    return {q[1], q[1] * u + gravity / 2 * q[0] * q[0], q[2] * u};
}

/// The transpose of the flux's Jacobian at q, times g.
Cell transposed_flux(const Cell& q, const Cell& g, double gravity) {
    const double u = q[1] / q[0];
    const double v = q[2] / q[0];
    return {(gravity * q[0] - u * u) * g[1] - u * v * g[2], g[0] + 2 * u * g[1] + v * g[2],
            u * g[2]};
}

Cell mix(double a, const Cell& x, double b, const Cell& y) {
    return {a * x[0] + b * y[0], a * x[1] + b * y[1], a * x[2] + b * y[2]};
}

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
        gradients.each_col([&](arma::vec& gradient) {
            arma::vec updated = gradient; // Fluxes change only the interior.
            for (const Mirror& mirror : ring_) {
                updated[mirror.ghost] = 0;
            }
            add_faces(state, updated, 1, {0, cells_, 2 * cells_}, gradient);
            add_faces(state, updated, width_, {0, 2 * cells_, cells_}, gradient);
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

    /// The faces between cells i and i + next. `fields` says where each part of a Cell starts.
    void add_faces(const arma::vec& state, const arma::vec& updated, std::size_t next,
                   std::array<std::size_t, 3> fields, arma::vec& gradient) const {
        const auto cell = [fields](const arma::vec& values, std::size_t i) {
            return Cell{values[fields[0] + i], values[fields[1] + i], values[fields[2] + i]};
        };
        std::vector<Cell> faces(cells_ + next); // Entry j is the gradient at the face before j.
        for (std::size_t j = next; j < cells_; ++j) {
            const Cell before = cell(state, j - next);
            const Cell after = cell(state, j);
            const Cell jump = mix(1, flux(after, gravity_), -1, flux(before, gravity_));
            const Cell face = mix(1, mix(0.5, before, 0.5, after), -ratio_ / 2, jump);
            faces[j] = transposed_flux(
                face, mix(ratio_, cell(updated, j), -ratio_, cell(updated, j - next)), gravity_);
        }
        for (std::size_t i = 0; i < cells_; ++i) {
            const Cell through_flux =
                transposed_flux(cell(state, i), mix(1, faces[i + next], -1, faces[i]), gravity_);
            const Cell sum =
                mix(1, mix(0.5, faces[i], 0.5, faces[i + next]), ratio_ / 2, through_flux);
            for (std::size_t part = 0; part < sum.size(); ++part) {
                gradient[fields.at(part) + i] += sum.at(part);
            }
        }
    }

    std::size_t width_;
    std::size_t cells_;
    double gravity_;
    double ratio_;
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
