#include "wingbeat/methods/learned/constraints.hpp"

// LAPACK's solver for a band's Cholesky factor, which Armadillo does not wrap.
extern "C" void dpbtrs_(const char* part, const int* size, const int* below, const int* count,
                        const double* band, const int* stride, double* values,
                        const int* values_stride, int* status, std::size_t part_length);

namespace wingbeat::internal {
namespace {

constexpr float least_power = 1e-5F; ///< Above the rounding of a covariance in single precision.

/// The places in a plane of each patch's corners (down). Patches reach over walls, and those that
/// overlap come close in the order: a periodic axis is folded.
arma::umat patch_places(const Planes& planes) {
    arma::imat places(1, 1, arma::fill::value(static_cast<arma::sword>(planes.line_start(0))));
    for (std::size_t axis = 3; axis-- > 0;) {
        const auto length = static_cast<int>(planes.axes.at(axis).length);
        const bool periodic = planes.axes.at(axis).periodic;
        const std::ptrdiff_t step = planes.stride(axis);
        arma::imat wider(2 * places.n_rows, places.n_cols * (periodic ? length : length + 1));
        for (int index = 0; index * places.n_cols < wider.n_cols; ++index) {
            const int first = !periodic        ? index - 1
                              : index % 2 == 0 ? index / 2
                                               : length - 1 - index / 2;
            const int second = periodic ? (first + 1) % length : first + 1;
            wider.cols(index * places.n_cols, (index + 1) * places.n_cols - 1) =
                arma::join_cols(places + first * step, places + second * step);
        }
        places = length > 1 ? wider : places;
    }
    return arma::conv_to<arma::umat>::from(places);
}

/// One column per patch.
arma::fmat patches_of(const arma::fmat& values, const arma::umat& places) {
    arma::fmat patches(places.n_rows * values.n_cols, places.n_cols, arma::fill::none);
    for (std::size_t channel = 0; channel < values.n_cols; ++channel) {
        patches.rows(channel * places.n_rows, places.n_rows * (channel + 1) - 1) =
            arma::reshape(values.unsafe_col(channel)(arma::vectorise(places)), arma::size(places));
    }
    return patches;
}

} // namespace

bool Constraints::suit(const Planes& planes) const {
    const arma::umat places = patch_places(planes);
    return stencils.is_empty() ||
           (stencils.n_rows == places.n_rows * planes.channels() &&
            arma::size(strictness) == arma::size(stencils.n_cols, places.n_cols));
}

Constraints find_constraints(const Layout& layout, std::span<const Member> members,
                             const Tuning& tuning) {
    const arma::umat places = patch_places(layout.planes);
    if (places.n_rows == 1 || places.n_rows * layout.planes.channels() > 8 * tuning.largest_block) {
        return {};
    }
    const auto for_each_sample = [&](const auto& visit) {
        for (const Member& member : members) {
            const std::size_t legs = member.increments.size() - 1;
            for (const std::size_t time : {std::size_t{2}, legs / 2 + 1, legs}) {
                const arma::fmat increment = layout.increment(member, time);
                visit(
                    patches_of(increment / std::max(arma::norm(increment, "fro"), 1e-30F), places));
            }
        }
    };
    const arma::uvec inner = arma::find(arma::all(patches_of(layout.planes.inside, places)));
    const arma::uvec moving = arma::find(arma::any(patches_of(layout.active, places), 1));
    arma::fmat covariance(moving.n_elem, moving.n_elem);
    for_each_sample([&](const arma::fmat& patches) {
        const arma::fmat used = patches(moving, inner);
        covariance += used * used.t();
    });
    arma::fvec powers;
    arma::fmat patterns;
    const float mean = arma::trace(covariance) / static_cast<float>(moving.n_elem);
    if (moving.n_elem < 2 || !(mean > 0) || !arma::eig_sym(powers, patterns, covariance / mean)) {
        return {};
    }
    powers.clamp(least_power, HUGE_VALF);
    arma::fvec gaps = powers.tail(powers.n_elem - 1) / powers.head(powers.n_elem - 1);
    gaps(arma::find(powers.head(gaps.n_elem) > static_cast<float>(tuning.constraint_power)))
        .zeros();
    const std::size_t count = gaps.index_max() + 1;
    const std::size_t across =
        places.n_cols / layout.planes.axes.at(layout.planes.long_axes()[0]).length;
    if (gaps.max() < tuning.constraint_gap ||
        static_cast<double>(count * places.n_cols * count * across) > tuning.largest_band) {
        return {};
    }
    Constraints found{arma::fmat(places.n_rows * layout.active.n_cols, count),
                      arma::fmat(count, places.n_cols)};
    found.stencils.rows(moving) = patterns.head_cols(count);
    for_each_sample([&](const arma::fmat& patches) {
        found.strictness += arma::square(found.stencils.t() * patches);
    });
    const arma::fmat broken =
        arma::max(found.strictness * (static_cast<float>(inner.n_elem) / mean),
                  arma::repmat(powers.head(count), 1, places.n_cols));
    found.strictness = arma::square(static_cast<float>(tuning.constraint_power) / broken);
    return found;
}

Enforcement::Enforcement(const Layout& layout, const Constraints& constraints) : layout_(layout) {
    if (constraints.stencils.is_empty()) {
        return;
    }
    const arma::umat places = patch_places(layout.planes);
    inverse_scales_ = 1 / layout.norm_scales;
    const std::size_t count = constraints.stencils.n_cols;
    std::vector<arma::uword> locations;
    std::vector<double> values;
    for (std::size_t index = 0; index < constraints.strictness.n_elem; ++index) {
        for (std::size_t tap = 0; tap < constraints.stencils.n_rows; ++tap) {
            const std::size_t place = tap / places.n_rows * layout.planes.size() +
                                      places(tap % places.n_rows, index / count);
            if (layout.active[place] > 0) {
                locations.insert(locations.end(), {place, index});
                values.push_back(constraints.stencils(tap, index % count) /
                                 layout.norm_scales[place]);
            }
        }
    }
    stencils_ = arma::sp_mat(arma::umat(locations.data(), 2, values.size()), arma::vec(values),
                             layout.active.n_elem, constraints.strictness.n_elem);
    const arma::sp_mat products = stencils_.t() * stencils_;
    std::size_t width = 1;
    for (auto entry = products.begin(); entry != products.end(); ++entry) {
        width = std::max<std::size_t>(width, std::max(entry.row(), entry.col()) - entry.col() + 1);
    }
    band_.zeros(width, products.n_cols);
    for (auto entry = products.begin(); entry != products.end(); ++entry) {
        if (entry.row() >= entry.col()) {
            band_(entry.row() - entry.col(), entry.col()) = *entry;
        }
    }
    // The strictness is that of a stencil of the usual length.
    const double usual = arma::mean(band_.row(0)) + 1e-30;
    band_.row(0) +=
        usual / arma::conv_to<arma::rowvec>::from(arma::vectorise(constraints.strictness) + 1e-20F);
    char lower = 'L';
    auto size = static_cast<int>(band_.n_cols);
    auto stride = static_cast<int>(width);
    int below = stride - 1;
    int status = 0;
    arma::lapack::pbtrf(&lower, &size, &below, band_.memptr(), &stride, &status);
    if (status != 0) {
        band_.reset();
    }
}

void Enforcement::apply(arma::fmat& increment, bool transposed) const {
    if (band_.is_empty()) {
        return;
    }
    const auto for_each_tap = [&](const auto& visit) {
        for (std::size_t index = 0; index < band_.n_cols; ++index) {
            for (auto at = stencils_.col_ptrs[index]; at < stencils_.col_ptrs[index + 1]; ++at) {
                visit(index, stencils_.row_indices[at], stencils_.values[at]);
            }
        }
    };
    const arma::fmat& into = transposed ? inverse_scales_ : layout_.norm_scales;
    const arma::fmat& back = transposed ? layout_.norm_scales : inverse_scales_;
    arma::vec forces(band_.n_cols);
    for_each_tap([&](auto index, auto place, double weight) {
        forces[index] += weight * (into[place] * increment[place]);
    });
    const auto size = static_cast<int>(band_.n_cols);
    const auto stride = static_cast<int>(band_.n_rows);
    const int below = stride - 1;
    const int one = 1;
    int status = 0;
    dpbtrs_("L", &size, &below, &one, band_.memptr(), &stride, forces.memptr(), &size, &status, 1);
    for_each_tap([&](auto index, auto place, double weight) {
        increment[place] -= back[place] * static_cast<float>(weight * forces[index]);
    });
}

} // namespace wingbeat::internal
