#include "wingbeat/methods/learned/propagator.hpp"

#include "wingbeat/support/denormals.hpp"
#include "wingbeat/support/parallel.hpp"
#include "wingbeat/support/random.hpp"

#include <map>

namespace wingbeat::internal {

namespace {

/// `made` is room for the sources.
arma::fmat features_of(const Dynamics& dynamics, const Sources& sources, const arma::fmat& control,
                       arma::fmat& made) {
    const Planes& planes = dynamics.layout.planes;
    sources.make(control, true, made);
    arma::fmat features(planes.size(), dynamics.terms.features.size());
    for (std::size_t index = 0; index < features.n_cols; ++index) {
        for (std::size_t line = 0; line < planes.lines(); ++line) {
            const std::size_t place = planes.line_start(line);
            sources.read(index, made, place, planes.padded_line(), &features.at(place, index));
        }
        planes.fill_borders(features.colptr(index));
    }
    return features;
}

} // namespace

Path path_through(const Dynamics& dynamics, std::span<const Stored<float>> control, Store& store) {
    const Sources sources(dynamics.layout, dynamics.terms.features);
    Path path;
    arma::fmat made;
    for (const Stored<float>& planes : control) {
        path.push_back(store.put(features_of(dynamics, sources, *planes(), made)));
    }
    return path;
}

Path path_along(const Dynamics& dynamics, std::span<const Stored<float>> control, Store& store,
                std::size_t together) {
    const Sources sources(dynamics.layout, dynamics.terms.features);
    const std::size_t legs = control.size() - 1;
    Path path;
    arma::fmat made;
    for (std::size_t first = 0; first < legs; first += together) {
        // The mean over each leg, of the cubic or the parabola through the nearest times.
        arma::fmat mean(arma::size(dynamics.layout.active));
        for (std::size_t leg = first; leg < first + together; ++leg) {
            const auto at = [&](int offset) { return control[leg + offset](); };
            mean += leg == 0 ? arma::fmat((5 * *at(0) + 8 * *at(1) - *at(2)) / 12)
                    : leg + 1 == legs
                        ? arma::fmat((5 * *at(1) + 8 * *at(0) - *at(-1)) / 12)
                        : arma::fmat((13 * (*at(0) + *at(1)) - *at(-1) - *at(2)) / 24);
        }
        mean /= static_cast<float>(together);
        path.push_back(store.put(features_of(dynamics, sources, mean, made)));
    }
    return path;
}

Propagator::Propagator(const Dynamics& dynamics, const Path& path, const Tuning& tuning, double leg)
    : layout_(dynamics.layout), sources_(layout_, dynamics.terms.views),
      filter_(layout_, dynamics.spectrum, dynamics.cutoff),
      enforcement_(layout_, dynamics.constraints),
      damping_(static_cast<float>(leg) * dynamics.damping), calming_(dynamics.calming) {
    collect_sums(dynamics, leg);

    // The power method gives the radius.
    constexpr int powers = 6;
    const NoDenormals fast;
    arma::fmat increment = layout_.active;
    const RandomStream signs(0);
    for (arma::uword index = 0; index < increment.n_elem; ++index) {
        increment[index] *= static_cast<float>(signs.sign(index));
    }
    arma::fmat work;
    const auto features = path[path.size() / 2]();
    for (int power = 0; power < 2 * powers; ++power) {
        rate(*features, increment, false, work, 1);
        const float length = std::max(std::sqrt(arma::dot(increment, increment)), 1e-10F);
        increment /= length;
        radius *= power < powers ? 1 : std::pow(length, 1.0 / powers);
    }
    const double wanted = radius / stable_step;
    steps_ = wanted < tuning.most_steps ? 1 + static_cast<int>(wanted) : tuning.most_steps;
}

void Propagator::collect_sums(const Dynamics& dynamics, double leg) {
    using Collected = std::map<std::pair<std::ptrdiff_t, std::ptrdiff_t>, arma::rowvec>;
    const Terms& terms = dynamics.terms;
    const auto plane = [&](std::size_t index) {
        return static_cast<std::ptrdiff_t>(index * layout_.planes.size());
    };
    const auto at = [&](Collected& products, std::ptrdiff_t feature,
                        std::ptrdiff_t value) -> arma::rowvec& {
        return products.try_emplace({feature, value}, terms.rows).first->second;
    };
    std::vector<Collected> forward(terms.equations.size());
    std::vector<Collected> backward(sources_.size());
    for (std::size_t channel = 0; channel < forward.size(); ++channel) {
        const arma::mat coefficients = leg * dynamics.coefficients[channel];
        for (std::size_t index = 0; index < coefficients.n_rows; ++index) {
            const auto [feature, view] = terms.equations[channel][index];
            const std::size_t source = sources_.index_of(terms.views[view].source);
            for (const Tap& tap : terms.views[view].taps) {
                const std::ptrdiff_t offset = layout_.planes.offset(tap.shift);
                const arma::rowvec weights = tap.weight * coefficients.row(index);
                at(forward[channel], plane(feature), plane(source) + offset) += weights;
                // A point gets from the one that read it, with that one's feature and row.
                at(backward[source], feature == 0 ? 0 : plane(feature) - offset,
                   plane(channel) - offset) +=
                    arma::shift(weights, tap.shift[0] % static_cast<int>(terms.rows), 1);
            }
        }
    }
    for (const auto& [lists, sums] :
         {std::pair(&forward, &per_channel_), std::pair(&backward, &per_source_)}) {
        for (const Collected& products : *lists) {
            Sum& sum = sums->emplace_back(Sum{{}, arma::fmat(products.size(), terms.rows)});
            for (const auto& [places, weights] : products) {
                sum.weights.row(sum.places.size()) = arma::conv_to<arma::frowvec>::from(weights);
                sum.places.push_back({places.first, places.second});
            }
        }
    }
}

void Propagator::add_up(const std::vector<Sum>& sums, const arma::fmat& features,
                        const arma::fmat& from, const arma::fmat& masks, arma::fmat& to,
                        std::size_t threads) const {
    constexpr std::size_t longest_piece = 384; // All sums of a piece read the same cached values.
    const Planes& planes = layout_.planes;
    const std::size_t pieces = (planes.padded_line() + longest_piece - 1) / longest_piece;
    const std::size_t count = planes.lines() * pieces;
    parallel_for(threads, threads, [&](std::size_t thread) {
        const NoDenormals fast;
        for (std::size_t piece = thread * count / threads; piece < (thread + 1) * count / threads;
             ++piece) {
            const std::size_t along = piece % pieces * longest_piece;
            const std::size_t place = planes.line_start(piece / pieces) + along;
            for (std::size_t index = 0; index < sums.size(); ++index) {
                const Sum& sum = sums[index];
                const std::size_t row = piece / pieces * sum.weights.n_cols / planes.lines();
                line_kernels().sum_products(
                    {sum.places.data(), sum.weights.memptr() + row * sum.places.size(),
                     sum.places.size()},
                    &features[place], &from[place], &masks.at(place, masks.n_cols == 1 ? 0 : index),
                    std::min(longest_piece, planes.padded_line() - along), &to.at(place, index));
            }
        }
    });
}

void Propagator::project(arma::fmat& increment, bool transposed) const {
    if (transposed) {
        enforcement_.apply(increment, true);
    }
    filter_.apply(increment, transposed);
    if (!transposed) {
        enforcement_.apply(increment, false);
    }
}

void Propagator::apply_terms(const arma::fmat& features, arma::fmat& increment, arma::fmat& work,
                             std::size_t threads) const {
    sources_.make(increment, false, work);
    add_up(per_channel_, features, work, layout_.active, increment, threads);
}

/// No factors leave it as it is.
arma::fmat Propagator::scale_waves(arma::fmat increment, const arma::fmat& factors) const {
    for (std::size_t channel = 0; channel < increment.n_cols && !factors.is_empty(); ++channel) {
        float* plane = increment.colptr(channel);
        layout_.planes.set_points(layout_.waves.back(layout_.waves_of(plane) % factors, false),
                                  plane);
        increment.col(channel) %= layout_.active.col(channel);
    }
    return increment;
}

arma::fmat Propagator::damping_of(const arma::fmat& increment) const {
    return damping_.is_empty() ? 0 * increment : scale_waves(increment, damping_);
}

void Propagator::rate(const arma::fmat& features, arma::fmat& increment, bool transposed,
                      arma::fmat& work, std::size_t threads) const {
    if (!transposed) {
        apply_terms(features, increment, work, threads);
        project(increment, false);
        return;
    }
    project(increment, true);
    work.resize(increment.n_rows, sources_.size());
    for (std::size_t channel = 0; channel < increment.n_cols; ++channel) {
        layout_.planes.fill_borders(increment.colptr(channel));
    }
    add_up(per_source_, features, increment, layout_.planes.inside, work, threads);
    sources_.gather(work, increment);
}

arma::fmat Propagator::propagate(const Path& path, arma::fmat increment, bool transposed,
                                 std::size_t threads) const {
    constexpr int order = 4;
    constexpr float largest = 1e12F; // A wild fit is held here, so that it stays finite.
    const NoDenormals fast;
    arma::fmat work;
    arma::fmat term;
    const auto remembered = arma::conv_to<arma::frowvec>::from(layout_.remembered);
    if (!transposed) {
        increment.each_row() %= remembered;
    }
    project(increment, transposed);
    // The damping may be stiff, so it acts between the legs.
    const arma::fmat half_damped = arma::exp(damping_ / 2);
    const arma::fmat damped = arma::square(half_damped);
    for (std::size_t leg = 0; leg < path.size(); ++leg) {
        increment = scale_waves(std::move(increment), leg == 0 ? half_damped : damped);
        const auto features = path[transposed ? path.size() - 1 - leg : leg]();
        for (int step = 0; step < steps_; ++step) {
            term = increment;
            float factor = 1;
            for (int power = 1; power <= order; ++power) {
                rate(*features, term, transposed, work, threads);
                factor /= static_cast<float>(power * steps_);
                increment += factor * term;
            }
        }
        if (calming_ > 0) {
            term = increment;
            for (int power = 0; power < 4; ++power) {
                rate(*features, term, transposed, work, threads);
            }
            increment -= static_cast<float>(calming_ / std::pow(radius, 4)) * term;
        }
        if (const float size = std::sqrt(arma::dot(increment, increment)); !(size < largest)) {
            increment = std::isfinite(size) ? arma::fmat(largest / size * increment)
                                            : arma::fmat(largest * layout_.active);
        }
    }
    increment = scale_waves(std::move(increment), half_damped);
    project(increment, transposed);
    if (transposed) {
        increment.each_row() %= remembered;
    }
    return increment;
}

} // namespace wingbeat::internal
