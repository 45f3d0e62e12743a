#include "wingbeat/methods/learned/regression.hpp"

#include "wingbeat/support/denormals.hpp"
#include "wingbeat/support/parallel.hpp"

namespace wingbeat::internal {
namespace {

constexpr std::size_t table_strips = 12; ///< Keeps a design in the cache.

/// Tables of the strips of each row in which a member is largest, and the row of each.
std::vector<std::pair<Table, std::size_t>> lively_strips(const Layout& layout, const Member& member,
                                                         std::size_t rows, const Tuning& tuning) {
    const std::size_t legs = member.increments.size() - 1;
    arma::fvec energy(layout.planes.size());
    for (const std::size_t time : {std::size_t{1}, (legs + 1) / 2, legs}) {
        energy += arma::normalise(arma::sum(arma::square(layout.increment(member, time)), 1), 1);
    }
    const arma::frowvec energies =
        arma::sum(arma::reshape(energy, line_unit, energy.n_elem / line_unit));
    const float negligible = 1e-3F * arma::mean(energies);
    const auto energy_at = [&](std::size_t place) { return energies[place / line_unit]; };
    std::vector<std::pair<Table, std::size_t>> tables;
    for (std::size_t row = 0; row < rows; ++row) {
        std::vector<std::size_t> places = strip_places(layout, row, rows);
        std::erase_if(places, [&](std::size_t place) { return !(energy_at(place) > negligible); });
        std::ranges::stable_sort(places, std::greater(), energy_at);
        for (std::size_t index = 0; index < std::min(places.size(), tuning.strips); ++index) {
            if (index % table_strips == 0) {
                tables.emplace_back(Table{Rule(legs, tuning)}, row);
            }
            tables.back().first.strips.push_back({places[index], 0});
        }
    }
    return tables;
}

/// The mean over the rows of the share of the change that the coefficients miss.
double missed_share(const arma::cube& grams, const arma::mat& coefficients) {
    const arma::mat with_change = arma::join_cols(coefficients, -arma::ones(1, grams.n_slices));
    double missed = 0;
    for (arma::uword row = 0; row < grams.n_slices; ++row) {
        const arma::vec all = with_change.col(row);
        if (const double whole = grams.slice(row).back(); whole > 0) {
            missed += arma::dot(all, grams.slice(row) * all) / whole;
        }
    }
    return std::max(missed / static_cast<double>(grams.n_slices), 1e-6);
}

arma::mat solved_rows(const arma::cube& grams, double ridge) {
    const arma::uword terms = grams.n_rows - 1;
    arma::mat coefficients(terms, grams.n_slices);
    const arma::mat mean = arma::mean(grams, 2);
    for (arma::uword row = 0; terms > 0 && row < grams.n_slices; ++row) {
        arma::mat gram = grams.slice(row);
        // A column that vanishes in this row is measured against the other rows.
        arma::vec lengths = arma::sqrt(gram.diag() + 1e-4 * mean.diag());
        lengths.replace(0, 1);
        gram /= lengths * lengths.t();
        gram.diag() += ridge;
        arma::mat triangle;
        if (arma::chol(triangle, arma::symmatu(gram.submat(0, 0, arma::size(terms, terms))))) {
            const arma::vec half = arma::solve(arma::trimatl(triangle.t()),
                                               gram.col(terms).head(terms), arma::solve_opts::fast);
            coefficients.col(row) =
                arma::solve(arma::trimatu(triangle), half, arma::solve_opts::fast) /
                lengths.head(terms) * lengths.back();
        }
    }
    return coefficients;
}

} // namespace

Grams grams_of(const Layout& layout, const Terms& terms, std::span<const Stored<float>> control,
               std::span<const Lesson> lessons, const Tuning& tuning, const Means& means) {
    Grams grams;
    for (const std::vector<Term>& equation : terms.equations) {
        grams.emplace_back(equation.size() + 1, equation.size() + 1, terms.rows, arma::fill::zeros);
    }
    // Tables are filled in batches that are about as large as a forecast's records.
    const std::size_t table_values =
        (terms.features.size() + terms.views.size() + 2 * grams.size()) * table_strips * line_unit;
    const std::size_t batch = 1 + std::min<std::size_t>(2 * layout.active.n_elem + 500'000,
                                                        static_cast<std::size_t>(means.bytes) /
                                                            sizeof(float) / control.size()) /
                                      table_values;
    std::vector<Table> tables;
    for (const Lesson& lesson : lessons) {
        const auto lively = lively_strips(layout, *lesson.member, terms.rows, tuning);
        for (std::size_t first = 0; first < lively.size(); first += batch) {
            tables.resize(std::min(batch, lively.size() - first), lively[first].first);
            for (std::size_t index = 0; index < tables.size(); ++index) {
                tables[index].strips = lively[first + index].first.strips;
            }
            fill_tables(layout, terms, control, {&lesson, 1}, tables, means.threads);
            parallel_for(grams.size(), means.threads, [&](std::size_t channel) {
                const NoDenormals fast;
                for (std::size_t index = 0; index < tables.size(); ++index) {
                    const arma::fmat design =
                        tables[index].design(channel, terms.equations[channel]);
                    if (const arma::fmat gram = design.t() * design; gram.is_finite()) {
                        grams[channel].slice(lively[first + index].second) +=
                            arma::conv_to<arma::mat>::from(gram);
                    }
                }
            });
        }
    }
    return grams;
}

void add_to(Grams& grams, const Grams& more) {
    for (std::size_t channel = 0; channel < grams.size(); ++channel) {
        grams[channel] += more[channel];
    }
}

Coefficients solved(const Grams& grams, const Tuning& tuning) {
    Coefficients coefficients;
    for (const arma::cube& rows : grams) {
        coefficients.push_back(solved_rows(rows, tuning.ridge));
    }
    return coefficients;
}

double overfitting_of(const Coefficients& coefficients, const Grams& seen, const Grams& unseen) {
    constexpr double negligible = 3e-4;
    arma::running_stat<double> ratios;
    for (std::size_t channel = 0; channel < seen.size(); ++channel) {
        ratios((missed_share(unseen[channel], coefficients[channel]) + negligible) /
               (missed_share(seen[channel], coefficients[channel]) + negligible));
    }
    return ratios.mean();
}

} // namespace wingbeat::internal
