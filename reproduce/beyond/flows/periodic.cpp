// Flows in Fourier modes. x holds the real and imaginary part of each mode, layer after layer.
#include "beyond/flows/flow.hpp"

namespace wingbeat::reproduce {
namespace {

constexpr std::complex<double> i{0, 1};

/// The modes of `rows` x `points` values on a square of side 2 pi. Only the lower two thirds are
/// kept, whose products do not alias into them, and of those the half with kx >= 0.
class Modes {
  public:
    Modes(std::size_t rows, std::size_t points) : size_(rows * points) {
        const auto up_to = [](std::size_t length) {
            return std::floor(static_cast<double>(length - 1) / 3);
        };
        const auto waves = [](const arma::vec& numbers, std::size_t length) {
            return arma::cx_mat(
                arma::exp(i * (2 * arma::datum::pi / static_cast<double>(length)) * numbers *
                          arma::regspace(0, static_cast<double>(length - 1)).t()));
        };
        const arma::vec along = arma::regspace(0, up_to(points));
        const arma::vec across = arma::regspace(-up_to(rows), up_to(rows));
        kx = arma::repmat(along, across.n_elem, 1);
        ky = arma::repelem(across, along.n_elem, 1);
        square = kx % kx + ky % ky;
        resolved = arma::conv_to<arma::vec>::from(
            square > 0 && 9 * square < static_cast<double>(points * points));
        across_ = waves(across, rows);
        const arma::cx_mat line = arma::conj(waves(along, points));
        along_ = arma::mat(reinterpret_cast<const double*>(line.memptr()), 2 * line.n_rows, points);
    }

    arma::vec kx, ky, square, resolved;

    /// Block (row, column) multiplies each mode of a field by its factor. Empty means 0.
    using Blocks = std::vector<std::vector<arma::cx_vec>>;
    [[nodiscard]] Linear times(const Blocks& blocks) const {
        arma::sp_mat matrix(2 * kx.n_elem * blocks.size(), 2 * kx.n_elem * blocks[0].size());
        for (std::size_t row = 0; row < blocks.size(); ++row) {
            for (std::size_t column = 0; column < blocks[row].size(); ++column) {
                for (std::size_t mode = 0; mode < blocks[row][column].n_elem; ++mode) {
                    const std::complex<double> factor = resolved[mode] * blocks[row][column][mode];
                    const std::size_t to = 2 * (row * kx.n_elem + mode);
                    const std::size_t from = 2 * (column * kx.n_elem + mode);
                    matrix(to, from) = matrix(to + 1, from + 1) = factor.real();
                    matrix(to + 1, from) = factor.imag();
                    matrix(to, from + 1) = -factor.imag();
                }
            }
        }
        return Linear(matrix);
    }

    /// From the modes of any number of fields to their values, and its inverse.
    [[nodiscard]] Linear synthesis() const {
        return {[*this](const arma::vec& x) { return values_of(x); },
                [*this](const arma::vec& values) { return sums_of(values); }};
    }
    [[nodiscard]] Linear analysis() const {
        const arma::vec scales =
            arma::repelem(1 + arma::sign(kx), 2, 1) / static_cast<double>(size_);
        const StateFunction scale = [scales](const arma::vec& x) {
            return arma::vec(x % arma::repmat(scales, x.n_elem / scales.n_elem, 1));
        };
        return Linear(scale, scale) * Linear(synthesis().transposed, synthesis().apply);
    }

  private:
    [[nodiscard]] arma::vec values_of(const arma::vec& x) const {
        arma::mat values(size_, x.n_elem / (2 * kx.n_elem));
        for (arma::uword field = 0; field < values.n_cols; ++field) {
            const arma::cx_mat modes(
                reinterpret_cast<const arma::cx_double*>(&x[2 * field * kx.n_elem]),
                along_.n_rows / 2, across_.n_rows);
            const arma::cx_mat lines = modes * across_;
            values.col(field) = arma::vectorise(
                along_.t() * arma::mat(reinterpret_cast<const double*>(lines.memptr()),
                                       along_.n_rows, lines.n_cols));
        }
        return arma::vectorise(values);
    }

    [[nodiscard]] arma::vec sums_of(const arma::vec& values) const {
        arma::cx_mat sums(kx.n_elem, values.n_elem / size_);
        for (arma::uword field = 0; field < sums.n_cols; ++field) {
            const arma::mat lines =
                along_ * arma::mat(&values[field * size_], along_.n_cols, across_.n_cols);
            sums.col(field) = arma::vectorise(
                arma::cx_mat(reinterpret_cast<const arma::cx_double*>(lines.memptr()),
                             lines.n_rows / 2, lines.n_cols) *
                across_.t());
        }
        return {reinterpret_cast<const double*>(sums.memptr()), 2 * sums.n_elem};
    }

    std::size_t size_;
    arma::mat along_;
    arma::cx_mat across_;
};

arma::cx_vec complex(const arma::vec& real) { return real * std::complex(1.0, 0.0); }

/// Adds the second half of each layer's values to the first, and turns the sign.
Linear minus_sum_of_pairs(std::size_t layers, std::size_t size) {
    return Linear(arma::sp_mat(
        arma::kron(arma::sp_mat(arma::kron(arma::eye(layers, layers), arma::rowvec{-1, -1})),
                   arma::speye(size, size))));
}

Grid periodic_square(std::size_t points, std::size_t fields) {
    return {{{points, true}, {points, true}}, std::vector(fields, Grid::Field{{0, 1}})};
}

/// Eddies of about four to the side, whose vorticity has this rms.
arma::vec eddies(const Modes& modes, std::size_t layers, double size) {
    const arma::vec power = arma::repelem(modes.resolved % arma::exp(-modes.square / 32), 2, 1);
    const arma::vec x =
        arma::repmat(power, layers, 1) % random_vectors(layers * power.n_elem, 1, 1);
    return size / arma::stddev(modes.synthesis().apply(x)) * x;
}

/// w' = -u . grad w + cos(4 y) - 0.1 w - viscosity laplace^2 w, over the time 4.
Flow stirred(std::size_t points, double viscosity, Variables variables, std::size_t records,
             std::size_t steps) {
    const Modes modes(points, points);
    const arma::cx_vec one = complex(modes.resolved);
    const arma::cx_vec dx = i * modes.kx;
    const arma::cx_vec dy = i * modes.ky;
    const arma::vec inverse = 1 / arma::clamp(modes.square, 1, HUGE_VAL);
    const Linear velocity = modes.times({{dy % inverse}, {-dx % inverse}});
    const bool is_velocity = variables == Variables::velocity;
    Flow flow{
        .records = records,
        .into = (is_velocity ? modes.times({{-dy, dx}}) : modes.times({{one}})) * modes.analysis(),
        .out = modes.synthesis() * (is_velocity ? velocity : Linear()),
        .linear = modes.times({{complex(-0.1 - viscosity * arma::square(modes.square))}}),
        .left = modes.synthesis() * velocity,
        .right = modes.synthesis() * modes.times({{dx}, {dy}}),
        .gather = modes.times({{one}}) * modes.analysis() * minus_sum_of_pairs(1, points * points),
        .forcing = arma::zeros(2 * one.n_elem),
        .step = 4.0 / static_cast<double>(steps),
        .steps_per_record = steps / records,
        .spin_up = 3,
        .grid = periodic_square(points, is_velocity ? 2 : 1)};
    flow.forcing(2 * arma::find(modes.kx == 0 && arma::abs(modes.ky) == 4)).fill(0.5);
    flow.first_state = flow.out.apply(eddies(modes, 1, 2));
    return flow;
}

} // namespace

Flow turbulence(Variables variables) { return stirred(48, 4e-5, variables, 20, 60); }

Flow fine_turbulence() { return stirred(128, 2e-6, Variables::vorticity, 8, 128); }

/// Phillips's two equal layers, which move against each other. The state holds both velocities and
/// the height of the interface, scaled so that its squares sum to the energy.
Flow two_layer_turbulence() {
    constexpr std::size_t points = 32;
    constexpr double coupling = 12; // Half the square of the deformation wavenumber.
    constexpr double shear = 0.16;
    const Modes modes(points, points);
    const arma::cx_vec one = complex(modes.resolved);
    const arma::cx_vec dx = i * modes.kx;
    const arma::cx_vec dy = i * modes.ky;
    const arma::vec square = arma::clamp(modes.square, 1, HUGE_VAL);
    const arma::cx_vec other = complex(-coupling / (square % (square + 2 * coupling)));
    const arma::cx_vec own = other % (1 + square / coupling);
    const arma::cx_vec height = std::sqrt(coupling) * one;
    const Modes::Blocks velocities{{-dy % own, -dy % other},
                                   {dx % own, dx % other},
                                   {-dy % other, -dy % own},
                                   {dx % other, dx % own}};
    Modes::Blocks state = velocities;
    state.push_back({height % (own - other), height % (other - own)});
    const arma::cx_vec upper = -(1 + 2 * coupling * shear) * dx; // With beta = 1.
    const arma::cx_vec lower = -(1 - 2 * coupling * shear) * dx + 0.3 * complex(square); // Drag.
    const arma::cx_vec viscous = complex(-1e-4 * square % square);
    Flow flow{.records = 20,
              .into = modes.times({{-dy, dx, {}, {}, -height}, {{}, {}, -dy, dx, height}}) *
                      modes.analysis(),
              .out = modes.synthesis() * modes.times(state),
              .linear = modes.times({{upper % own - shear * dx + viscous, upper % other},
                                     {lower % other, lower % own + shear * dx + viscous}}),
              .left = modes.synthesis() * modes.times(velocities),
              .right = modes.synthesis() * modes.times({{dx, {}}, {dy, {}}, {{}, dx}, {{}, dy}}),
              .gather = modes.times({{one, {}}, {{}, one}}) * modes.analysis() *
                        minus_sum_of_pairs(2, points * points),
              .forcing = arma::zeros(4 * one.n_elem),
              .step = 0.075,
              .steps_per_record = 2,
              .spin_up = 4,
              .grid = periodic_square(points, 5)};
    flow.first_state = flow.out.apply(eddies(modes, 2, 4));
    return flow;
}

/// u' = -u u_x - u_xx - u_xxxx on a ring of length 100, over the time 20. The library is not
/// told that the ring closes.
Flow kuramoto_sivashinsky() {
    constexpr std::size_t points = 256;
    constexpr double step = 0.1;
    const Modes modes(1, points);
    const arma::vec k = 2 * arma::datum::pi / 100 * modes.kx;
    const Linear analysis = modes.times({{complex(modes.resolved)}}) * modes.analysis();
    return {.records = 20,
            .into = analysis,
            .out = modes.synthesis(),
            .linear = modes.times({{complex(arma::square(k))}}),
            .left = modes.synthesis(),
            .right = modes.synthesis() * modes.times({{-i * k}}),
            .gather = analysis,
            .damp = modes.times({{complex(arma::exp(-step * arma::pow(k, 4)))}}),
            .forcing = arma::zeros(2 * k.n_elem),
            .step = step,
            .steps_per_record = 10,
            .first_state = random_vectors(points, 1, 1),
            .spin_up = 3};
}

} // namespace wingbeat::reproduce
