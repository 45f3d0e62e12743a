#include "wingbeat/methods/learned/waves.hpp"

#include "wingbeat/linalg/fourier.hpp"
#include "wingbeat/support/aligned.hpp"

#include <numbers>

namespace wingbeat::internal {
namespace {

constexpr std::size_t longest_dense_axis = 640;

arma::cx_fmat of_real(const arma::fmat& columns) {
    return fourier_transform(arma::conv_to<arma::cx_fmat>::from(columns));
}

} // namespace

AxisWaves::AxisWaves(Grid::Axis axis, bool keep, std::size_t unit, std::size_t most)
    : phases(axis.periodic && axis.length > 1 && !keep ? 2 : 1),
      waves(round_up(std::min(most, phases == 2 ? axis.length / 2 + 1 : axis.length), unit)),
      axis_(axis), keep_(keep || (axis.length == 1 && unit == 1)) {
    if (keep_ || axis.length > longest_dense_axis) {
        return;
    }
    matrices_[0] = by_fft(arma::eye<arma::fmat>(axis.length, axis.length), false);
    matrices_[1] = arma::resize(matrices_[0].t(), round_up(axis.length, unit), size());
}

double AxisWaves::wavenumber(std::size_t index) const {
    const auto wave = static_cast<double>(index % waves);
    const auto length = static_cast<double>(axis_.length);
    return std::numbers::pi * (axis_.periodic ? 2 * wave / length : (wave + 1) / (length + 1));
}

float AxisWaves::wave_scale(std::size_t wave) const {
    const bool alone = wave == 0 || 2 * wave == axis_.length;
    return std::sqrt((alone ? 1.0F : 2.0F) / static_cast<float>(axis_.length));
}

arma::fmat AxisWaves::by_fft(const arma::fmat& columns, bool back) const {
    const std::size_t n = axis_.length;
    if (!axis_.periodic || n == 1) { // The sine transform, which is its own inverse.
        arma::fmat padded(2 * n + 2, columns.n_cols);
        padded.rows(1, n) =
            arma::resize(columns, n, columns.n_cols) * -std::sqrt(2.0F / static_cast<float>(n + 1));
        return arma::resize(arma::imag(of_real(padded).rows(1, n)), back ? n : size(),
                            columns.n_cols);
    }
    arma::cx_fmat spectrum = back ? arma::cx_fmat(n, columns.n_cols) : of_real(columns);
    arma::fmat amplitudes(back ? 0 : size(), columns.n_cols);
    for (std::size_t line = 0; line < columns.n_cols; ++line) {
        for (std::size_t wave = 0; wave < std::min(waves, n / 2 + 1); ++wave) {
            std::complex<float>& value = spectrum.at(wave, line);
            if (back) {
                value = wave_scale(wave) *
                        std::complex(columns.at(wave, line), -columns.at(waves + wave, line));
            } else {
                amplitudes.at(wave, line) = wave_scale(wave) * value.real();
                amplitudes.at(waves + wave, line) = wave_scale(wave) * value.imag();
            }
        }
    }
    return back ? arma::fmat(arma::real(fourier_transform(spectrum))) : amplitudes;
}

void AxisWaves::along_lines(Lines<const float> from, Lines<float> to, std::size_t count,
                            bool back) const {
    if (const arma::fmat& matrix = matrices_.at(back ? 1 : 0); !matrix.is_empty()) {
        line_kernels().multiply(from, {matrix.memptr(), matrix.n_rows}, to, count, matrix.n_cols,
                                matrix.n_rows);
        return;
    }
    for (std::size_t line = 0; line < count; ++line) {
        const arma::fvec given(from.values + line * from.stride, back ? size() : axis_.length);
        std::ranges::copy(by_fft(given, back), to.values + line * to.stride);
    }
}

arma::fvec AxisWaves::across_lines(arma::fvec from, std::size_t run, bool back) const {
    if (keep_) {
        return from;
    }
    const std::size_t given = back ? size() : axis_.length;
    const std::size_t made = back ? axis_.length : size();
    const arma::fmat& weights = matrices_.at(back ? 0 : 1);
    arma::fvec to(from.n_elem / given * made, arma::fill::none);
    for (std::size_t slab = 0; slab < from.n_elem / given / run; ++slab) {
        const float* source = &from[slab * given * run];
        if (weights.is_empty()) {
            std::ranges::copy(arma::fmat(by_fft(arma::fmat(source, run, given).t(), back).t()),
                              &to[slab * made * run]);
        } else {
            line_kernels().multiply({weights.memptr(), given}, {source, run},
                                    {&to[slab * made * run], run}, made, given, run);
        }
    }
    return to;
}

Waves::Waves(const Planes& planes, bool keep_rows, std::size_t most)
    : planes_(planes), axes_{AxisWaves(planes.axis(0), keep_rows), AxisWaves(planes.axis(1), false),
                             AxisWaves(planes.axis(2), false, line_unit, most)} {}

arma::fvec Waves::squared_wavenumbers() const {
    arma::fvec squares(size());
    for (std::size_t index = 0; index < size(); ++index) {
        for (std::size_t axis = 3, rest = index; axis-- > 0; rest /= axes_.at(axis).size()) {
            squares[index] += static_cast<float>(std::pow(axes_.at(axis).wavenumber(rest), 2));
        }
    }
    return squares;
}

arma::fvec Waves::forward(const float* plane) const {
    const std::size_t run = axes_[2].size();
    arma::fvec values(run * planes_.lines(), arma::fill::none);
    const auto [count, stride] = planes_.evenly_spaced_lines();
    for (std::size_t line = 0; line < planes_.lines(); line += count) {
        axes_[2].along_lines({plane + planes_.line_start(line), stride}, {&values[line * run], run},
                             count, false);
    }
    values = axes_[1].across_lines(std::move(values), run, false);
    return axes_[0].across_lines(std::move(values), run * axes_[1].size(), false);
}

void Waves::back(arma::fvec amplitudes, float* plane) const {
    const std::size_t run = axes_[2].size();
    amplitudes = axes_[0].across_lines(std::move(amplitudes), run * axes_[1].size(), true);
    amplitudes = axes_[1].across_lines(std::move(amplitudes), run, true);
    const auto [count, stride] = planes_.evenly_spaced_lines();
    for (std::size_t line = 0; line < planes_.lines(); line += count) {
        axes_[2].along_lines({&amplitudes[line * run], run},
                             {plane + planes_.line_start(line), stride}, count, true);
    }
}

} // namespace wingbeat::internal
