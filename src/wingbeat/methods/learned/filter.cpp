#include "wingbeat/methods/learned/filter.hpp"

namespace wingbeat::internal {
namespace {

/// The rms of the norm's scales along each row, since a model's own truncation is symmetric in the
/// norm. One column per channel, and one row per line.
arma::fmat row_scales(const Layout& layout) {
    const Planes& planes = layout.planes;
    arma::fmat scales(planes.lines(), planes.channels());
    for (std::size_t channel = 0; channel < scales.n_cols; ++channel) {
        const arma::fmat rows = arma::reshape(planes.points_of(layout.norm_scales.colptr(channel)),
                                              planes.points() / planes.rows(), planes.rows());
        arma::frowvec means =
            arma::sqrt(arma::sum(arma::square(rows)) / arma::sum(arma::sign(rows)));
        means.replace(arma::fdatum::nan, 0);
        means /= means.max();
        means.transform([](float mean) { return mean > 0 ? mean : 1; });
        scales.col(channel) = arma::repelem(means.t(), planes.lines() / planes.rows(), 1);
    }
    return scales;
}

/// One column per channel.
arma::cx_fmat amplitudes_of(const Layout& layout, const arma::fmat& increment,
                            const arma::fmat& scales, bool keep_rows) {
    arma::cx_fmat all(layout.waves.squares().n_elem, increment.n_cols, arma::fill::none);
    for (std::size_t channel = 0; channel < all.n_cols; ++channel) {
        const arma::fmat points = layout.planes.points_of(increment.colptr(channel));
        std::ranges::copy(
            layout.waves.forward(points * arma::diagmat(scales.col(channel)), keep_rows),
            all.colptr(channel));
    }
    return all;
}

/// Which covariance serves the block of lines with this number.
std::size_t pool_of(const Layout& layout, const Spectrum& spectrum, std::size_t block) {
    return spectrum.between_channels ? 0 : layout.planes.variable_of(block);
}

} // namespace

void Spectrum::add(const Layout& layout, std::span<const Member> members) {
    const std::size_t size = block(layout.planes);
    const std::size_t waves = this->waves(layout);
    const arma::fmat scales = row_scales(layout);
    covariances.resize(between_channels ? 1 : layout.planes.channels());
    for (const Member& member : members) {
        // One row per wave, and one column per line of a block, block and time.
        std::vector<std::vector<arma::cx_fmat>> pools(covariances.size());
        for (std::size_t time = 1; time < member.increments.size(); ++time) {
            arma::cx_fmat found =
                amplitudes_of(layout, layout.increment(member, time), scales, between_rows);
            found.reshape(waves * size, found.n_elem / (waves * size));
            for (std::size_t index = 0; index < found.n_cols; ++index) {
                pools[pool_of(layout, *this, index)].emplace_back(
                    arma::normalise(found.col(index)));
            }
        }
        for (std::size_t pool = 0; pool < pools.size(); ++pool) {
            arma::cx_fmat samples(size, pools[pool].size());
            covariances[pool].resize(size * size, samples.is_empty() ? 0 : waves);
            for (std::size_t wave = 0; wave < covariances[pool].n_cols; ++wave) {
                for (std::size_t index = 0; index < samples.n_elem; ++index) {
                    samples[index] = pools[pool][index / size][index % size * waves + wave];
                }
                covariances[pool].col(wave) += arma::vectorise(samples * samples.t());
            }
        }
    }
}

Filter::Filter(const Layout& layout, const Spectrum& spectrum, double cutoff)
    : layout_(layout), spectrum_(spectrum) {
    const std::size_t size = spectrum.block(layout.planes);
    const arma::uvec diagonal = (size + 1) * arma::regspace<arma::uvec>(0, size - 1);
    float weakest = 1;
    for (std::size_t pool = 0; cutoff > 0 && pool < spectrum.covariances.size(); ++pool) {
        const arma::cx_fmat& covariances = spectrum.covariances[pool];
        arma::fmat& gains = gains_.emplace_back(2 * covariances.n_cols, 2 * size * size);
        const float mean =
            covariances.is_empty()
                ? 0
                : arma::mean(arma::vectorise(arma::real(covariances.rows(diagonal))));
        for (std::size_t wave = 0; mean > 0 && wave < covariances.n_cols; ++wave) {
            arma::cx_fmat matrix = arma::reshape(covariances.col(wave), size, size) / mean;
            // A truncation does not tilt waves, and without tilts the samples count twice.
            matrix =
                (matrix + (spectrum.between_channels ? arma::cx_fmat(matrix.t()) : matrix.st())) /
                2;
            arma::fvec powers;
            arma::cx_fmat vectors;
            if (arma::eig_sym(powers, vectors, arma::symmatu(matrix))) {
                powers = 1 - 1 / (1 + arma::pow(arma::abs(powers) / static_cast<float>(cutoff), 3));
                weakest = std::min(weakest, powers.min());
                matrix = (vectors * arma::diagmat(powers) * vectors.t()).st();
                gains.rows(2 * wave, 2 * wave + 1).each_row() =
                    arma::vectorise(arma::join_cols(arma::real(matrix), arma::imag(matrix))).t();
            }
        }
    }
    if (weakest > 0.9) {
        gains_.clear();
    } else {
        scales_ = row_scales(layout);
    }
}

void Filter::apply(arma::fmat& increment, bool transposed) const {
    if (is_identity()) {
        return;
    }
    const arma::fmat scales = transposed ? 1 / scales_ : scales_;
    arma::cx_fmat all = amplitudes_of(layout_, increment, scales, spectrum_.between_rows);
    // After the amplitudes come i times them, for the imaginary factors.
    arma::cx_fmat both(all.n_elem, 2, arma::fill::none);
    for (std::size_t index = 0; index < all.n_elem; ++index) {
        both[index] = all[index];
        both.at(index, 1) = {-all[index].imag(), all[index].real()};
    }
    const std::size_t size = spectrum_.block(layout_.planes);
    const std::size_t length = gains_[0].n_rows;
    std::vector<Product> products;
    products.reserve(2 * size);
    for (std::size_t line = 0; line < (spectrum_.between_channels ? 2 * size : size); ++line) {
        products.push_back(
            {static_cast<std::ptrdiff_t>(line * length),
             static_cast<std::ptrdiff_t>(line % size * length + line / size * 2 * all.n_elem)});
    }
    const std::vector<float> ones(products.size(), 1);
    for (std::size_t line = 0; line < 2 * all.n_elem / length; ++line) {
        line_kernels().sum_products(
            {products.data(), ones.data(), products.size()},
            gains_[pool_of(layout_, spectrum_, line / size)].colptr(line % size * 2 * size),
            reinterpret_cast<const float*>(both.memptr()) + line / size * size * length, nullptr,
            length, reinterpret_cast<float*>(all.memptr()) + line * length);
    }
    for (std::size_t channel = 0; channel < all.n_cols; ++channel) {
        const arma::fmat points = layout_.waves.back(
            arma::reshape(all.unsafe_col(channel), arma::size(layout_.waves.squares())),
            spectrum_.between_rows);
        layout_.planes.set_points(points * arma::diagmat(1 / scales.col(channel)),
                                  increment.colptr(channel));
    }
    increment %= layout_.active;
}

} // namespace wingbeat::internal
