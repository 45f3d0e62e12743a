#include "wingbeat/methods/learned/terms.hpp"

namespace wingbeat::internal {
namespace {

arma::fmat fixed_wave(const Planes& planes, std::size_t number) {
    std::array<arma::fvec, 3> factors;
    for (std::size_t axis = 3; axis-- > 0; number /= wave_digits) {
        const auto [length, periodic] = planes.axes.at(axis);
        const std::size_t wave = number % wave_digits;
        const arma::fvec angles =
            (arma::regspace<arma::fvec>(0, static_cast<float>(length - 1)) + 0.5F) *
            arma::fdatum::pi / static_cast<float>(length);
        factors.at(axis) = !periodic && wave == 1 ? arma::fvec(1 - 2 / arma::fdatum::pi * angles)
                           : periodic && wave % 2 == 1
                               ? arma::fvec(arma::sin(static_cast<float>(wave + 1) * angles))
                               : arma::fvec(arma::cos(static_cast<float>(wave) * angles));
    }
    return factors[2] * arma::vectorise(factors[1] * factors[0].t()).t();
}

} // namespace

Sources::Sources(const Layout& layout, const std::vector<View>& views) : layout_(layout) {
    std::ranges::transform(views, std::back_inserter(list_), &View::source);
    std::ranges::sort(list_);
    list_.erase(std::unique(list_.begin(), list_.end()), list_.end());
    for (const View& view : views) {
        const auto plane =
            static_cast<std::ptrdiff_t>(index_of(view.source) * layout.planes.size());
        places_.emplace_back();
        weights_.emplace_back();
        for (const Tap& tap : view.taps) {
            places_.back().push_back({0, plane + layout.planes.offset(tap.shift)});
            weights_.back().push_back(tap.weight);
        }
    }
    if (std::ranges::any_of(list_, &Source::is_potential)) {
        inverse_squares_ = 0.1F / layout.waves.squares();
        inverse_squares_.replace(arma::fdatum::inf, 0);
        inverse_roots_ = arma::sqrt(inverse_squares_);
    }
}

std::size_t Sources::index_of(const Source& source) const {
    return std::ranges::lower_bound(list_, source) - list_.begin();
}

arma::fmat Sources::potential_of(Source::Kind kind, const float* plane, bool transposed) const {
    const Waves& waves = layout_.waves;
    return kind == Source::spherical
               ? waves.spherical_potential(layout_.planes.points_of(plane), transposed)
               : waves.back(layout_.waves_of(plane) %
                                (kind == Source::potential ? inverse_squares_ : inverse_roots_),
                            false);
}

void Sources::make(const arma::fmat& channels, bool is_control, arma::fmat& sources) const {
    const Planes& planes = layout_.planes;
    const bool fresh = arma::size(sources) != arma::size(planes.size(), size());
    if (fresh) {
        sources.zeros(planes.size(), size());
    }
    for (std::size_t index = 0; index < size(); ++index) {
        const auto [kind, channel, partner] = list_[index];
        if (list_[index].is_potential()) {
            planes.set_points(potential_of(kind, channels.colptr(channel), false),
                              sources.colptr(index));
        } else if (kind == Source::product) {
            sources.col(index) = channels.col(channel) % channels.col(partner);
        } else if (kind == Source::plain) {
            sources.col(index) = channels.col(channel);
        } else if (!fresh) {
            continue; // The others never change.
        } else if (kind == Source::wave) {
            planes.set_points(fixed_wave(planes, partner), sources.colptr(index));
        } else {
            sources.col(index) =
                kind == Source::mask ? layout_.active.col(channel) : planes.inside.col(0);
        }
        planes.fill_borders(sources.colptr(index), is_control && kind == Source::plain);
    }
}

void Sources::gather(const arma::fmat& sources, arma::fmat& channels) const {
    channels.zeros();
    arma::fvec plane;
    for (std::size_t index = 0; index < size(); ++index) {
        const Source& source = list_[index];
        if (source.is_potential()) {
            plane.resize(sources.n_rows);
            layout_.planes.set_points(potential_of(source.kind, sources.colptr(index), true),
                                      plane.memptr());
        }
        channels.unsafe_col(source.channel) +=
            (source.is_potential() ? plane.col(0) : sources.col(index)) %
            layout_.active.col(source.channel);
    }
}

void Sources::read(std::size_t view, const arma::fmat& sources, std::size_t place,
                   std::size_t length, float* out) const {
    line_kernels().sum_products({places_[view].data(), weights_[view].data(), places_[view].size()},
                                &layout_.planes.inside[place], &sources[place], nullptr, length,
                                out);
}

} // namespace wingbeat::internal
