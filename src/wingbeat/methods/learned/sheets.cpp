#include "wingbeat/methods/learned/sheets.hpp"

namespace wingbeat::internal {
namespace {

constexpr float blur_width = 1.5; ///< In points.
constexpr float screening_length = 3;

} // namespace

Sheets::Sheets(const Planes& planes, const Waves& waves, const std::vector<View>& views)
    : planes_(planes), waves_(waves) {
    for (const View& view : views) {
        list_.push_back(view.sheet);
    }
    std::ranges::sort(list_, {}, &Sheet::key);
    const auto same = [](const Sheet& left, const Sheet& right) {
        return left.key() == right.key();
    };
    list_.erase(std::unique(list_.begin(), list_.end(), same), list_.end());
    if (std::ranges::any_of(list_, &Sheet::is_smoothed)) {
        // A Gaussian, and the inverses of a Helmholtz and of the Laplace operator.
        const arma::fvec squares = waves.squared_wavenumbers();
        smoothings_ = {arma::exp(-blur_width * blur_width / 2 * squares),
                       1 / (1 + screening_length * screening_length * squares), 0.1F / squares};
        smoothings_[2].replace(arma::fdatum::inf, 0);
    }
    if (std::ranges::count(list_, Sheet::spherical, &Sheet::kind) > 0) {
        sphere_.emplace(planes);
    }
}

std::size_t Sheets::index_of(const Sheet& sheet) const {
    return std::ranges::lower_bound(list_, sheet.key(), {}, &Sheet::key) - list_.begin();
}

void Sheets::make_wave(std::size_t number, float* plane) const {

    std::array<arma::fvec, 3> factors;
    for (std::size_t axis = 3; axis-- > 0; number /= wave_digits) {
        const std::size_t length = planes_.axis(axis).length;
        const bool periodic = planes_.axis(axis).periodic;
        const std::size_t wave = number % wave_digits;
        const arma::fvec angles =
            (arma::regspace<arma::fvec>(0, static_cast<float>(length - 1)) + 0.5F) *
            arma::fdatum::pi / static_cast<float>(length);
        factors.at(axis) = periodic && wave % 2 == 1
                               ? arma::fvec(arma::sin(static_cast<float>(wave + 1) * angles))
                               : arma::fvec(arma::cos(static_cast<float>(wave) * angles));
    }
    for (std::size_t line = 0; line < planes_.lines(); ++line) {
        const float factor =
            factors[0][line / factors[1].n_elem] * factors[1][line % factors[1].n_elem];
        std::ranges::copy(arma::fvec(factor * factors[2]), plane + planes_.line_start(line));
    }
}

void Sheets::make(const arma::fmat& channels, bool is_control, arma::fmat& sheets) const {
    const bool fresh = arma::size(sheets) != arma::size(planes_.size(), list_.size());
    if (fresh) {
        sheets.zeros(planes_.size(), list_.size());
    }
    std::vector<arma::fmat> amplitudes(planes_.channels());
    for (std::size_t index = 0; index < list_.size(); ++index) {
        const auto [kind, channel, partner] = list_[index];
        if (kind == Sheet::spherical) {
            sphere_->solve(channels.colptr(channel), sheets.colptr(index), false);
        } else if (list_[index].is_smoothed()) {
            if (amplitudes[channel].is_empty()) {
                amplitudes[channel] = waves_.forward(channels.colptr(channel));
            }
            waves_.back(amplitudes[channel] % smoothings_.at(kind - Sheet::blurred),
                        sheets.colptr(index));
        } else if (kind == Sheet::product) {
            sheets.col(index) = channels.col(channel) % channels.col(partner);
        } else if (kind == Sheet::plain) {
            sheets.col(index) = channels.col(channel);
        } else if (!fresh) {
            continue; // The others never change.
        } else if (kind == Sheet::wave) {
            make_wave(partner, sheets.colptr(index));
        } else {
            sheets.col(index) =
                kind == Sheet::mask ? planes_.active.col(channel) : planes_.inside.col(0);
        }
        planes_.fill_borders(sheets.colptr(index), is_control && kind == Sheet::plain);
    }
}

void Sheets::gather(const arma::fmat& sheets, arma::fmat& channels) const {
    channels.zeros(planes_.size(), planes_.channels());
    std::vector<arma::fvec> amplitudes(planes_.channels());
    for (std::size_t index = 0; index < list_.size(); ++index) {
        if (const Sheet& sheet = list_[index];
            sheet.is_smoothed() && sheet.kind != Sheet::spherical) {
            amplitudes[sheet.channel].resize(waves_.size());
            amplitudes[sheet.channel] +=
                waves_.forward(sheets.colptr(index)) % smoothings_.at(sheet.kind - Sheet::blurred);
        }
    }
    for (std::size_t channel = 0; channel < planes_.channels(); ++channel) {
        if (!amplitudes[channel].is_empty()) {
            waves_.back(std::move(amplitudes[channel]), channels.colptr(channel));
        }
    }
    for (std::size_t index = 0; index < list_.size(); ++index) {
        if (list_[index].kind == Sheet::plain) {
            channels.col(list_[index].channel) += sheets.col(index);
        } else if (list_[index].kind == Sheet::spherical) {
            arma::fvec plane(planes_.size());
            sphere_->solve(sheets.colptr(index), plane.memptr(), true);
            channels.col(list_[index].channel) += plane;
        }
    }
    channels %= planes_.active;
}

Sheets::Reader Sheets::reader(const View& view) const {
    Reader made;
    const auto sheet = static_cast<std::ptrdiff_t>(index_of(view.sheet) * planes_.size());
    for (const Tap& tap : view.taps) {
        made.places.push_back({0, sheet + planes_.offset(tap.shift)});
        made.weights.push_back(tap.weight);
    }
    return made;
}

void Sheets::read(const Reader& view, const arma::fmat& sheets, std::size_t place,
                  std::size_t length, float* out) const {
    line_kernels().sum_products({view.places.data(), view.weights.data(), view.places.size()},
                                &planes_.inside[place], &sheets[place], nullptr, length, out);
}

} // namespace wingbeat::internal
