#include "wingbeat/methods/learned/filter.hpp"

#include <map>

namespace wingbeat::internal {
namespace {

constexpr std::size_t largest_channel_block = 24;
constexpr std::size_t largest_row_block = 256;

/// Along axis 2, up to the last whose power any floor might let through. Truncated models use half.
std::size_t waves_in_use(const Layout& layout, const Member& sample) {
    constexpr float least_power = 1e-3F;
    const Waves all(layout.planes, true);
    const std::size_t count = all.axis(2).waves;
    const arma::fmat increment = layout.increment(sample, 1);
    arma::fvec power(count);
    for (std::size_t channel = 0; channel < increment.n_cols; ++channel) {
        const arma::fvec squares =
            arma::square(arma::normalise(all.forward(increment.colptr(channel))));
        power += arma::sum(arma::reshape(squares, count, squares.n_elem / count), 1);
    }
    const arma::uvec last = arma::find(power > least_power * arma::mean(power), 1, "last");
    return last.is_empty() ? count : last(0) + 1;
}

} // namespace

bool Filter::suits(const Planes& planes, Kind kind) {
    const std::size_t mixed = planes.rows() * (kind == rows ? 1 : 2 * planes.channels());
    return kind == channels || (planes.rows() > 1 && mixed <= largest_row_block &&
                                (kind == rows || planes.channels() > 1));
}

Filter::Filter(const Layout& layout, Kind kind, const Member& sample)
    : layout_(layout), between_rows_(kind != channels),
      waves_(layout.planes, between_rows_, waves_in_use(layout, sample)) {
    const std::size_t phases =
        waves_.axis(0).phases * waves_.axis(1).phases * waves_.axis(2).phases;
    const std::size_t count = layout.planes.channels();
    between_channels_ = kind == rows_and_channels ||
                        (kind == channels && count > 1 && count * phases <= largest_channel_block);
    make_blocks();
}

void Filter::make_blocks() {
    using Key = std::array<std::size_t, 4>;
    std::map<Key, std::size_t> blocks;
    std::map<Key, std::size_t> pools;
    const AxisWaves &outer = waves_.axis(0), &middle = waves_.axis(1), &inner = waves_.axis(2);
    const std::size_t lines = waves_.size() / inner.waves;
    for (std::size_t index = 0; index < layout_.planes.channels() * lines; ++index) {
        const std::size_t channel = index / lines;
        const std::size_t phase = index % inner.phases;
        const std::size_t second = index / inner.phases % middle.size();
        const std::size_t first = between_rows_ ? 0 : index % lines / inner.phases / middle.size();
        const std::size_t variable = between_channels_ ? 0 : layout_.planes.variable_of(channel);
        const Key pool_key{variable, first % outer.waves, second % middle.waves, 0};
        const auto [pool, new_pool] = pools.try_emplace(pool_key, pools.size());
        if (new_pool) {
            variables_.push_back(variable);
        }
        const auto [block, new_block] = blocks.try_emplace(
            between_channels_ ? pool_key : Key{channel, first, second, phase}, blocks.size());
        if (new_block) {
            blocks_.push_back({{}, pool->second});
        }
        std::vector<Product>& mixed = blocks_[block->second].lines;
        mixed.push_back({static_cast<std::ptrdiff_t>(mixed.size() * inner.waves),
                         static_cast<std::ptrdiff_t>(index * inner.waves)});
    }
    const std::size_t size = blocks_.front().lines.size();
    covariances_.assign(pools.size(), arma::fmat(inner.waves, size * size));
}

/// G is symmetric in the norm, as a model's own truncation is.
void Filter::scale_rows(float* plane, std::size_t channel, bool inverse) const {
    const Planes& planes = layout_.planes;
    for (std::size_t line = 0; planes.rows() > 1 && line < planes.lines(); ++line) {
        const float scale = layout_.row_scales.at(planes.row_of(line), channel);
        arma::fvec(plane + planes.line_start(line), planes.axis(2).length, false, true) *=
            inverse ? 1 / scale : scale;
    }
}

arma::fmat Filter::amplitudes(const arma::fmat& increment, bool inverse_scales) const {
    arma::fmat all(waves_.size(), increment.n_cols, arma::fill::none);
    for (std::size_t channel = 0; channel < increment.n_cols; ++channel) {
        arma::fvec plane = increment.col(channel);
        scale_rows(plane.memptr(), channel, inverse_scales);
        std::copy_n(waves_.forward(plane.memptr()).memptr(), all.n_rows, all.colptr(channel));
    }
    return all;
}

void Filter::read(std::span<const Member> members) {
    const std::size_t waves = waves_.axis(2).waves;
    const std::size_t size = blocks_.front().lines.size();
    // The times lie side by side, so that one sum of products runs over all of them.
    const std::size_t batch = 6;
    const std::vector<float> ones(batch, 1);
    arma::fmat times(waves_.size() * layout_.planes.channels(), batch);
    std::vector<Product> places(batch);
    arma::fvec sum(waves);
    for (std::size_t done = 0, all = members.size() * layout_.legs(); done < all; done += batch) {
        const std::size_t count = std::min(batch, all - done);
        for (std::size_t index = 0; index < count; ++index) {
            const arma::fmat increment = layout_.increment(members[(done + index) / layout_.legs()],
                                                           (done + index) % layout_.legs() + 1);
            const arma::fmat found = amplitudes(increment, false);
            times.col(index) = between_channels_
                                   ? arma::fvec(arma::normalise(arma::vectorise(found)))
                                   : arma::fvec(arma::vectorise(arma::normalise(found)));
            places[index].a = places[index].b = static_cast<std::ptrdiff_t>(index * times.n_rows);
        }
        for (const Block& block : blocks_) {
            for (std::size_t i = 0; i < size; ++i) {
                for (std::size_t j = 0; j <= i; ++j) {
                    line_kernels().sum_products(
                        {places.data(), ones.data(), count}, times.memptr() + block.lines[i].b,
                        times.memptr() + block.lines[j].b, nullptr, waves, sum.memptr());
                    covariances_[block.pool].col(i * size + j) += sum;
                }
            }
        }
    }
}

arma::mat Filter::covariance(std::size_t pool, std::size_t wave) const {
    const std::size_t size = blocks_.front().lines.size();
    arma::mat matrix = arma::symmatu(
        arma::reshape(arma::conv_to<arma::mat>::from(covariances_[pool].row(wave)), size, size));
    // A member moved by a quarter of a wave is as likely: cosine to sine, and sine to minus cosine.
    for (std::size_t axis = 3, bit = 1; between_channels_ && axis-- > 0;
         bit *= waves_.axis(axis).phases) {
        if (waves_.axis(axis).phases == 2) {
            arma::mat turn(size, size);
            for (std::size_t line = 0; line < size; ++line) {
                turn(line ^ bit, line) = (line & bit) == 0 ? 1 : -1;
            }
            matrix = (matrix + turn * matrix * turn.t()) / 2;
        }
    }
    return matrix;
}

void Filter::set_floor(double floor) {
    gains_.clear();
    if (floor == 0) {
        return;
    }
    read(std::exchange(unread_, {}));
    const std::size_t size = blocks_.front().lines.size();
    std::map<std::size_t, arma::vec2> powers; // Per variable: their sum and their number.
    for (std::size_t pool = 0; pool < covariances_.size(); ++pool) {
        arma::vec2& power = powers.try_emplace(variables_[pool], arma::fill::zeros).first->second;
        for (std::size_t line = 0; line < size; ++line) {
            const auto diagonal = covariances_[pool].col(line * (size + 1));
            power +=
                arma::vec2{arma::accu(diagonal), static_cast<double>(arma::accu(diagonal > 0))};
        }
    }
    double weakest = waves_.axis(2).size() < layout_.planes.axis(2).length ? 0 : 1;
    for (std::size_t pool = 0; pool < covariances_.size(); ++pool) {
        const arma::vec2& power = powers[variables_[pool]];
        arma::fmat& gains = gains_.emplace_back(arma::size(covariances_[pool]));
        for (std::size_t wave = 0; wave < gains.n_rows; ++wave) {
            arma::vec values;
            arma::mat vectors;
            if (!covariances_[pool].row(wave).is_zero() &&
                arma::eig_sym(values, vectors, covariance(pool, wave))) {
                values = arma::pow(arma::abs(values) / (floor * power(0) / power(1)), 3);
                values /= 1 + values;
                weakest = std::min(weakest, values.min());
                gains.row(wave) = arma::conv_to<arma::frowvec>::from(
                    arma::vectorise(vectors * arma::diagmat(values) * vectors.t()));
            }
        }
    }
    if (weakest > 0.9) {
        gains_.clear();
    }
}

void Filter::apply(arma::fmat& increment, bool transposed) const {
    if (is_identity()) {
        return;
    }
    const std::size_t waves = waves_.axis(2).waves;
    const std::size_t size = blocks_.front().lines.size();
    const std::vector<float> ones(size, 1);
    const arma::fmat before = amplitudes(increment, transposed);
    arma::fmat after(arma::size(before), arma::fill::none);
    for (const Block& block : blocks_) {
        for (std::size_t line = 0; line < size; ++line) {
            line_kernels().sum_products({block.lines.data(), ones.data(), size},
                                        gains_[block.pool].colptr(line * size), before.memptr(),
                                        nullptr, waves, after.memptr() + block.lines[line].b);
        }
    }
    for (std::size_t channel = 0; channel < increment.n_cols; ++channel) {
        waves_.back(after.col(channel), increment.colptr(channel));
        scale_rows(increment.colptr(channel), channel, !transposed);
    }
    increment %= layout_.planes.active;
}

} // namespace wingbeat::internal
