#include "wingbeat/methods/learned/propagator.hpp"

#include "wingbeat/support/denormals.hpp"

namespace wingbeat::internal {
namespace {

constexpr int order = 4;
constexpr double stable_step = 2.3; ///< The series is stable up to 2.8 on both axes.
constexpr int most_steps = 8;
constexpr float largest_value = 1e12F; ///< A wild fit is held here, so that it stays finite.

} // namespace

Propagator::Path Propagator::path_along(const std::function<arma::fmat(std::size_t)>& control,
                                        Shelf& shelf) const {
    const std::size_t legs = layout_.legs();
    Path path;
    std::array<arma::fmat, 4> near{arma::fmat(), arma::fmat(), control(0), control(1)};
    for (std::size_t leg = 0; leg < legs; ++leg) {
        std::rotate(near.begin(), near.begin() + 1, near.end());
        near[3] = leg + 2 <= legs ? control(leg + 2) : arma::fmat();
        // The mean over the leg, of the cubic or the parabola through the nearest times.
        const arma::fmat mean =
            leg == 0          ? arma::fmat((5 * near[1] + 8 * near[2] - near[3]) / 12)
            : leg + 1 == legs ? arma::fmat((5 * near[2] + 8 * near[1] - near[0]) / 12)
                              : arma::fmat((13 * (near[1] + near[2]) - near[0] - near[3]) / 24);
        path.push_back(shelf.put(generator_->features_of(mean)));
    }
    return path;
}

void Propagator::rate(const arma::fmat& features, arma::fmat& increment, bool transposed,
                      arma::fmat& work, std::size_t threads) const {
    if (transposed) {
        filter_->apply(increment, true);
    }
    generator_->rate(features, increment, transposed, work, threads);
    if (!transposed) {
        filter_->apply(increment, false);
    }
}

bool Propagator::use(const Filter& filter, const Path& path) {
    constexpr int powers = 12;
    filter_ = &filter;
    const arma::fmat& active = layout_.planes.active;
    arma::fmat increment = active;
    for (arma::uword index = 0; index < increment.n_elem; ++index) {
        increment[index] *= static_cast<float>(RandomStream(0).sign(index));
    }
    arma::fmat work;
    double log_radius = 0;
    const auto features = path[path.size() / 2]();
    for (int power = 0; power < powers; ++power) {
        rate(*features, increment, false, work, 1);
        const float length = std::max(arma::norm(increment, "fro"), 1e-10F);
        increment /= length;
        log_radius += power >= powers / 2 ? std::log(length) / (powers / 2.0) : 0;
    }
    radius_ = std::exp(log_radius);
    const double wanted = std::ceil(radius_ / stable_step);
    steps_ = wanted < most_steps ? std::max(1, static_cast<int>(wanted)) : most_steps;
    return wanted <= most_steps;
}

arma::fmat Propagator::propagate(const Path& path, arma::fmat increment, bool transposed,
                                 std::size_t threads) const {
    const NoDenormals fast;
    arma::fmat work;
    arma::fmat term;
    filter_->apply(increment, transposed);
    for (std::size_t leg = 0; leg < path.size(); ++leg) {
        const auto features = path[transposed ? path.size() - 1 - leg : leg]();
        const int steps = steps_ + extra_steps;
        for (int step = 0; step < steps; ++step) {
            term = increment;
            float factor = 1;
            for (int power = 1; power <= order; ++power) {
                rate(*features, term, transposed, work, threads);
                factor /= static_cast<float>(power * steps);
                increment += factor * term;
            }
        }
        if (const float size = arma::norm(increment, "fro"); !(size < largest_value)) {
            increment = std::isfinite(size) ? arma::fmat(largest_value / size * increment)
                                            : arma::fmat(largest_value * layout_.planes.active);
        }
    }
    filter_->apply(increment, transposed);
    return increment;
}

} // namespace wingbeat::internal
