#include "wingbeat/methods/learned/equation.hpp"

#include "wingbeat/methods/learned/stepwise.hpp"

#include <numeric>

namespace wingbeat::internal {
namespace {

/// The indices of the views that a channel's equation may multiply with each other.
arma::uvec nearby(const Planes& planes, const std::vector<View>& views, std::size_t channel,
                  std::size_t most) {
    std::vector<std::size_t> channels(planes.channels());
    std::iota(channels.begin(), channels.end(), 0);
    std::ranges::stable_sort(
        channels, {}, [&](std::size_t other) { return planes.level_distance(channel, other); });
    channels.resize(std::min(channels.size(), most));
    std::vector<arma::uword> indices;
    for (std::size_t index = 0; index < views.size(); ++index) {
        const Source& source = views[index].source;
        if (source.kind != Source::one &&
            (source.channel == channel ||
             (views[index].common && std::ranges::count(channels, source.channel) > 0))) {
            indices.push_back(index);
        }
    }
    return indices;
}

} // namespace

Equation::Equation(const Planes& planes, const Terms& dictionary,
                   const std::vector<RowSamples>& rows, std::size_t channel, const Tuning& tuning)
    : tuning_(tuning), dictionary_(dictionary), rows_(rows), channel_(channel),
      features_(nearby(planes, dictionary.features, channel, tuning.nearby_channels)),
      views_(nearby(planes, dictionary.views, channel, tuning.nearby_channels)) {
    for (const RowSamples& row : rows) {
        samples_ += static_cast<double>(row.fitted->rule.stride *
                                        arma::accu(row.fitted->weights.col(channel) > 0));
        moving_rows_ += row.fitted->changes.col(channel).is_zero() ? 0 : 1;
    }
    coefficients = current_coefficients_ = -arma::ones(1, rows.size());
    done = moving_rows_ == 0;
    error = done ? 0 : 1;
}

void Equation::find_wanted() {
    wanted.resize(rows_.size());
    for (std::size_t index = 0; index < rows_.size(); ++index) {
        const Table& table = *rows_[index].fitted;
        const float size = std::max(arma::norm(table.changes.col(channel_)), 1e-30F);
        wanted[index] =
            table.spread_back(channel_, residual(table.design(channel_, current_), index) / size);
    }
}

void Equation::improve(const arma::fvec& plain_scores, double haste) {
    std::vector<Term> pool = current_;
    if (error == 1 && idle_rounds_ == 0) {
        for (const arma::uword view : views_) {
            if (dictionary_.views[view].common && pool.size() < 2 * tuning_.candidates) {
                pool.push_back({0, view});
            }
        }
    }
    add_candidates(plain_scores, pool);
    std::vector<arma::mat> grams;
    for (const RowSamples& row : rows_) {
        const arma::fmat design = row.fitted->design(channel_, pool);
        grams.push_back(arma::conv_to<arma::mat>::from(design.t() * design));
    }
    arma::vec costs(pool.size());
    for (std::size_t index = 0; index < pool.size();
         ++index) { // Any channel may ask for a potential.
        costs[index] = dictionary_.views[pool[index].view].source.is_potential()
                           ? std::max(3.0, static_cast<double>(rows_[0].fitted->weights.n_cols))
                           : 1;
    }
    Stepwise stepwise(std::move(grams));
    const double by_chance = (3 * static_cast<double>(rows_.size()) + 30) / samples_;
    stepwise.settle(
        std::max(by_chance, tuning_.term_price), costs,
        std::min(tuning_.most_terms, static_cast<std::size_t>(8 + samples_ / moving_rows_ / 25)));

    current_.clear();
    for (const arma::uword index : stepwise.chosen()) {
        current_.push_back(pool[index]);
    }
    current_coefficients_ = stepwise.coefficients();
    const double before = error;
    judge(haste);
    idle_rounds_ = error > 0.95 * before ? idle_rounds_ + 1 : 0;
    done = idle_rounds_ == 2 || error < 1e-4;
}

arma::fvec Equation::residual(const arma::fmat& design, std::size_t row) const {
    return design * arma::conv_to<arma::fvec>::from(current_coefficients_.col(row));
}

void Equation::add_candidates(const arma::fvec& plain_scores, std::vector<Term>& pool) const {
    arma::fmat scores(features_.n_elem, views_.n_elem);
    for (std::size_t index = 0; index < rows_.size(); ++index) {
        const RowSamples& row = rows_[index];
        arma::fmat features(wanted[index].n_elem, features_.n_elem, arma::fill::none);
        for (arma::uword column = 0; column < features_.n_elem; ++column) {
            const arma::uword feature = features_[column];
            features.col(column) =
                (row.fitted->features.col(feature) - row.feature_means[feature]) % wanted[index] *
                row.feature_factors[feature];
        }
        arma::fmat matches = views_.n_elem == row.fitted->views.n_cols
                                 ? arma::fmat(features.t() * row.fitted->views)
                                 : arma::fmat(features.t() * row.fitted->views.cols(views_));
        scores += arma::square(matches.each_row() % row.view_factors.cols(views_));
    }
    const auto add = [&](Term term) {
        if (std::ranges::count(pool, term) == 0) {
            pool.push_back(term);
        }
    };
    const std::size_t first = pool.size();
    for (const arma::uword view : arma::uvec(arma::sort_index(plain_scores, "descend"))) {
        if (pool.size() < first + tuning_.candidates / 2) {
            add({0, view});
        }
    }
    // Alike pairs match alike, so a round takes few with the same feature or view.
    for (const std::size_t end = pool.size() + tuning_.candidates;
         pool.size() < end && scores.max() > 0;) {
        const arma::uword feature = scores.index_max() % scores.n_rows;
        const arma::uword view = scores.index_max() / scores.n_rows;
        add({features_[feature], views_[view]});
        add({0, views_[view]});
        scores.row(feature) *= 0.7F;
        scores.col(view) *= 0.7F;
        scores(feature, view) = 0;
    }
}

void Equation::judge(double haste) {
    double missed = 0;
    for (std::size_t index = 0; index < rows_.size(); ++index) {
        const arma::fmat design = rows_[index].left_out->design(channel_, current_);
        if (const double size = arma::norm(design.tail_cols(1)); size > 0) {
            missed += std::min(2.0, std::pow(arma::norm(residual(design, index)) / size, 2)) /
                      moving_rows_;
        }
    }
    if (missed < 1) { // The haste has lengthened what is missed.
        missed /= missed + haste * haste * (1 - missed);
    }
    if (missed < error) {
        std::tie(error, terms, coefficients) = std::tie(missed, current_, current_coefficients_);
    }
}

} // namespace wingbeat::internal
