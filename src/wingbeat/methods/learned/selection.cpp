#include "wingbeat/methods/learned/selection.hpp"

#include "wingbeat/methods/learned/stepwise.hpp"
#include "wingbeat/support/denormals.hpp"
#include "wingbeat/support/parallel.hpp"

#include <map>
#include <numeric>

namespace wingbeat::internal {
namespace {

/// For one row of the grid: the samples to fit and to judge by, and the sizes of their columns.
struct RowSamples {
    const Table* fitted;
    const Table* left_out;
    arma::frowvec feature_means{}, feature_factors{}, view_factors{};
};

arma::frowvec inverses(arma::frowvec sizes) {
    return sizes.transform([](float size) { return size > 1e-12F ? 1 / size : 0; });
}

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

/// The search for one channel's equation.
class Equation {
  public:
    Equation(const Planes& planes, const Terms& dictionary, const std::vector<RowSamples>& rows,
             std::size_t channel, const Tuning& tuning)
        : tuning_(tuning), dictionary_(dictionary), rows_(rows), channel_(channel),
          features_(nearby(planes, dictionary.features, channel, tuning.nearby_channels)),
          views_(nearby(planes, dictionary.views, channel, tuning.nearby_channels)) {
        for (const RowSamples& row : rows) {
            wanted.push_back(demand(row, row.fitted->changes.col(channel)));
            samples_ += static_cast<double>(arma::accu(row.fitted->weights.col(channel) > 0));
            moving_rows_ += wanted.back().is_zero() ? 0 : 1;
        }
        done = moving_rows_ == 0;
        error = done ? 0 : 1;
    }

    std::vector<Term> terms;
    std::vector<arma::fvec> wanted; ///< Per row: what the residual asks of d'.
    double error;
    bool done;

    /// `plain_scores` rank the views with the constant feature.
    void improve(const arma::fvec& plain_scores) {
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
        stepwise.settle(std::max(by_chance, tuning_.term_price), costs,
                        std::min(tuning_.most_terms,
                                 static_cast<std::size_t>(8 + samples_ / moving_rows_ / 25)));

        current_.clear();
        for (const arma::uword index : stepwise.chosen()) {
            current_.push_back(pool[index]);
        }
        const double before = error;
        judge(current_, stepwise);
        idle_rounds_ = error > 0.95 * before ? idle_rounds_ + 1 : 0;
        done = idle_rounds_ == 2 || error < 1e-4;
    }

  private:
    [[nodiscard]] arma::fvec demand(const RowSamples& row, const arma::fvec& residual) const {
        const float size = arma::norm(row.fitted->changes.col(channel_));
        return row.fitted->spread_back(channel_, size > 0 ? arma::fvec(residual / size) : residual);
    }

    void add_candidates(const arma::fvec& plain_scores, std::vector<Term>& pool) const {
        arma::fmat scores(features_.n_elem, views_.n_elem);
        for (std::size_t index = 0; index < rows_.size(); ++index) {
            const RowSamples& row = rows_[index];
            arma::fmat features(wanted[index].n_elem, features_.n_elem, arma::fill::none);
            for (arma::uword column = 0; column < features_.n_elem; ++column) {
                const arma::uword feature = features_[column];
                features.col(column) =
                    (row.fitted->features.col(feature) - row.feature_means[feature]) %
                    wanted[index] * row.feature_factors[feature];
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

    /// Takes the new terms if they explain the member left out better.
    void judge(const std::vector<Term>& chosen, const Stepwise& stepwise) {
        double missed = 0;
        for (std::size_t index = 0; index < rows_.size(); ++index) {
            const auto coefficients = arma::conv_to<arma::fvec>::from(stepwise.coefficients(index));
            const arma::fmat design = rows_[index].left_out->design(channel_, chosen);
            if (const double size = arma::norm(design.tail_cols(1)); size > 0) {
                missed += std::min(2.0, std::pow(arma::norm(design * coefficients) / size, 2)) /
                          moving_rows_;
            }
            wanted[index] =
                demand(rows_[index], rows_[index].fitted->design(channel_, chosen) * coefficients);
        }
        if (missed < error) {
            error = missed;
            terms = chosen;
        }
    }

    const Tuning& tuning_;
    const Terms& dictionary_;
    const std::vector<RowSamples>& rows_;
    std::size_t channel_;
    arma::uvec features_;
    arma::uvec views_;
    std::vector<Term> current_; ///< The best so far are `terms`.
    int idle_rounds_ = 0;
    double samples_ = 0;
    double moving_rows_ = 0;
};

/// For each of a few rows, the walls among them, a table of strips of all members but the last, and
/// a table of the last. They go evenly through the places and the members.
std::vector<Table> sampled_tables(const Layout& layout, std::span<const Member> members,
                                  std::size_t grid_rows, std::size_t rows, std::size_t strips) {
    std::vector<Table> tables;
    for (std::size_t index = 0; index < rows; ++index) {
        const std::vector<std::size_t> places =
            strip_places(layout, rows == 1 ? 0 : index * (grid_rows - 1) / (rows - 1), grid_rows);
        const auto add = [&](std::span<const Member> owners, std::size_t wanted) {
            const std::size_t pairs = places.size() * owners.size();
            const std::size_t count = std::min(pairs, wanted);
            Table& table = tables.emplace_back();
            for (std::size_t strip = 0; strip < count; ++strip) {
                const std::size_t pair = count == 1 ? pairs / 2 : strip * (pairs - 1) / (count - 1);
                const std::size_t place = pair / owners.size();
                table.strips.push_back(
                    {places[place], &owners[(pair + index + place) % owners.size()]});
            }
        };
        if (!places.empty()) {
            add(members.first(members.size() - 1), strips * 3 / 4);
            add(members.last(1), strips / 4 + 1);
        }
    }
    return tables;
}

/// The place in `used` of a feature or view of the dictionary, which is added if it is new.
std::size_t renumbered(const View& view, std::map<const View*, std::size_t>& numbers,
                       std::vector<View>& used) {
    const auto [found, is_new] = numbers.try_emplace(&view, used.size());
    if (is_new) {
        used.push_back(view);
    }
    return found->second;
}

Selection used_part(const Terms& whole, const std::vector<Equation>& equations) {
    Terms used{whole.rows};
    std::map<const View*, std::size_t> numbers;
    renumbered(whole.features.front(), numbers, used.features);
    arma::running_stat<double> errors;
    for (const Equation& equation : equations) {
        for (Term& term : used.equations.emplace_back(equation.terms)) {
            term = {renumbered(whole.features[term.feature], numbers, used.features),
                    renumbered(whole.views[term.view], numbers, used.views)};
        }
        if (equation.error > 0) {
            errors(equation.error);
        }
    }
    return {std::move(used), errors.count() > 0 ? errors.mean() : 1};
}

} // namespace

Selection select_terms(const Layout& layout, std::span<const Stored<float>> control,
                       std::span<const Member> members, std::size_t grid_rows, const Tuning& tuning,
                       const Means& means) {
    const Terms whole = whole_dictionary(layout, grid_rows, tuning);
    const std::size_t columns = whole.features.size() + whole.views.size() + 10 * tuning.candidates;
    const std::size_t samples =
        std::min(tuning.samples * (layout.planes.lines() > 1 ? 2 : 1),
                 static_cast<std::size_t>(means.bytes) / sizeof(float) / columns);
    const std::size_t sampled_rows = std::min(grid_rows, tuning.sampled_rows);
    std::vector<Table> tables =
        sampled_tables(layout, members, grid_rows, sampled_rows,
                       samples / (sampled_rows * (control.size() - 1) * line_unit) + 2);
    fill_tables(layout, whole, control, tables, means.threads);
    std::vector<RowSamples> rows;
    for (std::size_t index = 0; index < tables.size(); index += 2) {
        const Table& table = tables[index];
        rows.push_back({&table, &tables[index + 1], arma::mean(table.features),
                        inverses(arma::stddev(table.features)),
                        inverses(arma::stddev(table.views))});
    }
    std::vector<Equation> equations;
    equations.reserve(layout.planes.channels());
    for (std::size_t channel = 0; channel < layout.planes.channels(); ++channel) {
        equations.emplace_back(layout.planes, whole, rows, channel, tuning);
    }

    for (std::size_t round = 0;
         round < tuning.rounds && !std::ranges::all_of(equations, &Equation::done); ++round) {
        arma::fmat plain_scores(whole.views.size(), equations.size());
        for (std::size_t index = 0; index < rows.size(); ++index) {
            arma::fmat wanted(rows[index].fitted->views.n_rows, equations.size());
            for (std::size_t channel = 0; channel < equations.size(); ++channel) {
                wanted.col(channel) = equations[channel].wanted[index];
            }
            plain_scores +=
                arma::square(arma::fmat(rows[index].fitted->views.t() * wanted).each_col() %
                             rows[index].view_factors.t());
        }
        parallel_for(equations.size(), means.threads, [&](std::size_t channel) {
            const NoDenormals fast;
            if (!equations[channel].done) {
                equations[channel].improve(plain_scores.col(channel));
            }
        });
    }
    return used_part(whole, equations);
}

} // namespace wingbeat::internal
