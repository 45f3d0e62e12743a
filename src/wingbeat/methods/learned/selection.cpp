#include "wingbeat/methods/learned/selection.hpp"

#include "wingbeat/methods/learned/stepwise.hpp"
#include "wingbeat/support/denormals.hpp"
#include "wingbeat/support/parallel.hpp"

#include <numeric>

namespace wingbeat::internal {
namespace {

constexpr std::size_t most_rows_sampled = 10;
constexpr std::size_t most_channels_nearby = 26;
constexpr double most_terms = 60;
constexpr double least_price = 0.003; ///< The share of the error left that a term must explain.
constexpr double smoothing_cost = 3;  ///< Or the number of channels: each may ask for it.
constexpr std::size_t most_rounds = 12;
constexpr std::size_t first_candidates = 80;
constexpr std::size_t candidates_per_round = 40;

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
arma::uvec nearby(const Planes& planes, const std::vector<View>& views, std::size_t channel) {
    std::vector<std::size_t> channels(planes.channels());
    std::iota(channels.begin(), channels.end(), 0);
    std::ranges::stable_sort(
        channels, {}, [&](std::size_t other) { return planes.level_distance(channel, other); });
    channels.resize(std::min(channels.size(), most_channels_nearby));
    std::vector<arma::uword> indices;
    for (std::size_t index = 0; index < views.size(); ++index) {
        const Sheet& sheet = views[index].sheet;
        if (sheet.kind != Sheet::one &&
            (sheet.channel == channel ||
             (views[index].common && std::ranges::count(channels, sheet.channel) > 0))) {
            indices.push_back(index);
        }
    }
    return indices;
}

/// The search for one channel's equation.
class Equation {
  public:
    Equation(const Planes& planes, const Dictionary& dictionary,
             const std::vector<RowSamples>& rows, std::size_t channel)
        : dictionary_(dictionary), rows_(rows), channel_(channel),
          features_(nearby(planes, dictionary.features, channel)),
          views_(nearby(planes, dictionary.views, channel)) {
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
                if (dictionary_.views[view].common && pool.size() < first_candidates) {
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
        for (std::size_t index = 0; index < pool.size(); ++index) { // Smoothing takes a transform.
            costs[index] =
                dictionary_.views[pool[index].view].sheet.is_smoothed()
                    ? std::max(smoothing_cost, static_cast<double>(rows_[0].fitted->weights.n_cols))
                    : 1;
        }
        Stepwise stepwise(std::move(grams));
        const double by_chance = (3 * static_cast<double>(rows_.size()) + 30) / samples_;
        stepwise.settle(
            std::max(by_chance, least_price), costs,
            static_cast<std::size_t>(std::min(most_terms, 8 + samples_ / moving_rows_ / 25)));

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
            if (pool.size() < first + candidates_per_round / 2) {
                add({0, view});
            }
        }
        // Alike pairs match alike, so a round takes few with the same feature or view.
        for (const std::size_t end = pool.size() + candidates_per_round;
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

    const Dictionary& dictionary_;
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
/// a table of the last.
std::vector<Table> sampled_tables(const Layout& layout, std::size_t grid_rows, std::size_t members,
                                  double samples, RandomStream stream) {
    const Planes& planes = layout.planes;
    const std::size_t rows = std::min(grid_rows, most_rows_sampled);
    const auto strips =
        static_cast<std::size_t>(samples / static_cast<double>(rows * layout.legs() * line_unit)) +
        2;
    std::vector<Table> tables;
    for (std::size_t index = 0; index < rows; ++index) {
        const std::vector<std::size_t> places =
            strip_places(planes, rows == 1 ? 0 : index * (grid_rows - 1) / (rows - 1), grid_rows);
        for (const bool left_out : {false, true}) {
            if (places.empty()) {
                continue;
            }
            // Evenly through the places and the members, and the ends of a line first.
            const std::size_t owners = left_out ? 1 : members - 1;
            const std::size_t count =
                std::min(places.size() * owners, left_out ? strips / 4 + 1 : strips * 3 / 4);
            Table& table = tables.emplace_back();
            for (std::size_t strip = 0; strip < count; ++strip) {
                const std::size_t pair = count == 1
                                             ? stream.bits(index) % (places.size() * owners)
                                             : strip * (places.size() * owners - 1) / (count - 1);
                table.strips.push_back(
                    {places[pair / owners],
                     left_out ? members - 1 : (pair + index + pair / owners) % owners});
            }
        }
    }
    return tables;
}

} // namespace

Selection select_terms(const Layout& layout, std::span<const Member> members, std::size_t grid_rows,
                       bool glance, double bytes, RandomStream stream, std::size_t threads) {
    const Planes& planes = layout.planes;
    const Dictionary whole = whole_dictionary(planes, grid_rows);
    const auto columns = static_cast<double>(whole.features.size() + whole.views.size() + 400);
    const double samples =
        std::min((planes.axis(0).length > 1 ? 32000.0 : 16000.0) / (glance ? 3 : 1),
                 bytes / sizeof(float) / columns);
    std::vector<Table> tables = sampled_tables(layout, grid_rows, members.size(), samples, stream);
    fill_tables(layout, whole, members, tables, threads);
    std::vector<RowSamples> rows;
    for (std::size_t index = 0; index < tables.size(); index += 2) {
        const Table& table = tables[index];
        rows.push_back({&table, &tables[index + 1], arma::mean(table.features),
                        inverses(arma::stddev(table.features)),
                        inverses(arma::stddev(table.views))});
    }
    std::vector<Equation> equations;
    for (std::size_t channel = 0; channel < planes.channels(); ++channel) {
        equations.emplace_back(planes, whole, rows, channel);
    }

    for (std::size_t round = 0;
         round < (glance ? 2 : most_rounds) && !std::ranges::all_of(equations, &Equation::done);
         ++round) {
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
        parallel_for(equations.size(), threads, [&](std::size_t channel) {
            const NoDenormals fast;
            if (!equations[channel].done) {
                equations[channel].improve(plain_scores.col(channel));
            }
        });
    }

    Selection selection{.rows = grid_rows, .dictionary = {}, .terms = {}, .error = 0};
    double moving = 0;
    for (const Equation& equation : equations) {
        selection.terms.push_back(equation.terms);
        selection.error += equation.error;
        moving += equation.error > 0 ? 1 : 0;
    }
    selection.error = moving > 0 ? selection.error / moving : 1;
    selection.dictionary = used_part(whole, selection.terms);
    return selection;
}

} // namespace wingbeat::internal
