#include "wingbeat/methods/learned/generator.hpp"

#include "wingbeat/support/denormals.hpp"
#include "wingbeat/support/parallel.hpp"

#include <map>

namespace wingbeat::internal {
namespace {

using Gathered = std::map<std::pair<std::ptrdiff_t, std::ptrdiff_t>, arma::rowvec>;

void accumulate(Gathered& products, std::ptrdiff_t feature, std::ptrdiff_t value,
                const arma::rowvec& weights) {
    products.try_emplace({feature, value}, weights.n_elem).first->second += weights;
}

} // namespace

Generator::Generator(const Layout& layout, const Fit& fit)
    : planes_(layout.planes), dictionary_(fit.selection().dictionary),
      of_control_(planes_, layout.waves, dictionary_.features),
      of_increment_(planes_, layout.waves, dictionary_.views) {
    const std::vector<arma::mat> coefficients = fit.coefficients();
    const auto plane = [&](std::size_t index) {
        return static_cast<std::ptrdiff_t>(index * planes_.size());
    };
    std::vector<Gathered> forward(planes_.channels());
    std::vector<Gathered> backward(of_increment_.list().size());
    for (std::size_t channel = 0; channel < planes_.channels(); ++channel) {
        const std::vector<Term>& terms = fit.selection().terms[channel];
        for (std::size_t index = 0; index < terms.size(); ++index) {
            const auto [feature, view] = terms[index];
            const std::size_t sheet = of_increment_.index_of(dictionary_.views[view].sheet);
            for (const Tap& tap : dictionary_.views[view].taps) {
                const std::ptrdiff_t offset = planes_.offset(tap.shift);
                const arma::rowvec weights = tap.weight * coefficients[channel].row(index);
                accumulate(forward[channel], plane(feature), plane(sheet) + offset, weights);
                // A point gets from the one that read it, with that one's feature and row.
                accumulate(
                    backward[sheet], feature == 0 ? 0 : plane(feature) - offset,
                    plane(channel) - offset,
                    arma::shift(weights, tap.shift[0] % static_cast<int>(weights.n_elem), 1));
            }
        }
    }
    for (const auto& [lists, sums] :
         {std::pair(&forward, &per_channel_), std::pair(&backward, &per_sheet_)}) {
        for (const Gathered& products : *lists) {
            Sum& sum =
                sums->emplace_back(Sum{{}, arma::fmat(products.size(), fit.selection().rows)});
            for (const auto& [places, weights] : products) {
                sum.weights.row(sum.places.size()) = arma::conv_to<arma::frowvec>::from(weights);
                sum.places.push_back({places.first, places.second});
            }
        }
    }
}

arma::fmat Generator::features_of(const arma::fmat& control) const {
    arma::fmat sheets;
    of_control_.make(control, true, sheets);
    arma::fmat features(planes_.size(), dictionary_.features.size());
    for (std::size_t index = 0; index < features.n_cols; ++index) {
        const Sheets::Reader reader = of_control_.reader(dictionary_.features[index]);
        for (std::size_t line = 0; line < planes_.lines(); ++line) {
            const std::size_t place = planes_.line_start(line);
            of_control_.read(reader, sheets, place, planes_.padded_line(),
                             &features.at(place, index));
        }
        planes_.fill_borders(features.colptr(index));
    }
    return features;
}

void Generator::add_up(const std::vector<Sum>& sums, const arma::fmat& features,
                       const arma::fmat& from, const arma::fmat& masks, arma::fmat& to,
                       std::size_t threads) const {
    constexpr std::size_t longest_piece = 384; // All sums of a piece read the same cached values.
    const std::size_t pieces = (planes_.padded_line() + longest_piece - 1) / longest_piece;
    const std::size_t count = planes_.lines() * pieces;
    parallel_for(threads, threads, [&](std::size_t thread) {
        const NoDenormals fast;
        for (std::size_t piece = thread * count / threads; piece < (thread + 1) * count / threads;
             ++piece) {
            const std::size_t along = piece % pieces * longest_piece;
            const std::size_t place = planes_.line_start(piece / pieces) + along;

            for (std::size_t index = 0; index < sums.size(); ++index) {
                const Sum& sum = sums[index];
                const std::size_t row = piece / pieces * sum.weights.n_cols / planes_.lines();
                line_kernels().sum_products(
                    {sum.places.data(), sum.weights.memptr() + row * sum.places.size(),
                     sum.places.size()},
                    &features[place], &from[place], &masks.at(place, masks.n_cols == 1 ? 0 : index),
                    std::min(longest_piece, planes_.padded_line() - along), &to.at(place, index));
            }
        }
    });
}

void Generator::rate(const arma::fmat& features, arma::fmat& increment, bool transposed,
                     arma::fmat& work, std::size_t threads) const {
    if (!transposed) {
        of_increment_.make(increment, false, work);
        add_up(per_channel_, features, work, planes_.active, increment, threads);
        return;
    }
    if (arma::size(work) != arma::size(planes_.size(), per_sheet_.size())) {
        work.zeros(planes_.size(), per_sheet_.size());
    }
    for (std::size_t channel = 0; channel < increment.n_cols; ++channel) {
        planes_.fill_borders(increment.colptr(channel));
    }
    add_up(per_sheet_, features, increment, planes_.inside, work, threads);
    of_increment_.gather(work, increment);
}

} // namespace wingbeat::internal
