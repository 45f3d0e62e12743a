#include "wingbeat/methods/learned/fit.hpp"

#include "wingbeat/support/denormals.hpp"
#include "wingbeat/support/parallel.hpp"

namespace wingbeat::internal {
namespace {

constexpr std::size_t most_strips = 96;  ///< Of one row and member: far more than the terms need.
constexpr std::size_t table_strips = 12; ///< Keeps a design in the cache.
constexpr float least_energy = 1e-3F;    ///< Of a strip, against the mean.
constexpr double negligible_error = 3e-4;
constexpr double usual_table_bytes = 48e6;

/// The strips of each row in which a member is largest, over three times.
std::vector<std::vector<std::size_t>> lively_strips(const Layout& layout, const Member& member,
                                                    std::size_t count) {
    const Planes& planes = layout.planes;
    arma::fvec energy(planes.size());
    for (const std::size_t time : {std::size_t{1}, (layout.legs() + 1) / 2, layout.legs()}) {
        energy += arma::normalise(arma::sum(arma::square(layout.increment(member, time)), 1), 1);
    }
    const auto energy_at = [&](std::size_t place) {
        return arma::accu(energy.subvec(place, place + line_unit - 1));
    };
    const float least =
        least_energy * line_unit * arma::accu(energy) / static_cast<float>(planes.points());
    std::vector<std::vector<std::size_t>> rows;
    for (std::size_t row = 0; row < count; ++row) {
        std::vector<std::size_t>& places = rows.emplace_back(strip_places(planes, row, count));
        std::erase_if(places, [&](std::size_t place) { return !(energy_at(place) > least); });
        std::ranges::stable_sort(places, std::greater(), energy_at);
        places.resize(std::min(places.size(), most_strips));
    }
    return rows;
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

} // namespace

Fit::Fit(const Layout& layout, const Selection& selection, float rule, double bytes,
         std::size_t threads)
    : layout_(layout), selection_(selection), rule_(rule), bytes_(bytes), threads_(threads),
      grams_(grams_of({})), restraints_(grams_.size()) {}

Fit::Grams Fit::grams_of(std::span<const Member> members) const {
    Grams grams;
    for (const std::vector<Term>& terms : selection_.terms) {
        grams.emplace_back(terms.size() + 1, terms.size() + 1, selection_.rows, arma::fill::zeros);
    }
    const Dictionary& dictionary = selection_.dictionary;
    const std::size_t strip_bytes =
        (dictionary.features.size() + dictionary.views.size() + 2 * grams.size()) * layout_.legs() *
        line_unit * sizeof(float);
    const double room = std::min(
        bytes_, std::max(usual_table_bytes,
                         8.0 * static_cast<double>(layout_.planes.entries() * layout_.legs())));
    std::vector<Table> tables;
    std::vector<std::size_t> table_rows;
    for (const Member& member : members) {
        std::size_t filled = 0;
        const auto use_up = [&] {
            fill_tables(layout_, dictionary, {&member, 1}, {tables.data(), table_rows.size()},
                        threads_);
            parallel_for(grams.size(), threads_, [&](std::size_t channel) {
                const NoDenormals fast;
                for (std::size_t index = 0; index < table_rows.size(); ++index) {
                    const arma::fmat design =
                        tables[index].design(channel, selection_.terms[channel], rule_);
                    const arma::fmat gram = design.t() * design;
                    if (gram.is_finite()) {
                        grams[channel].slice(table_rows[index]) +=
                            arma::conv_to<arma::mat>::from(gram);
                    }
                }
            });
            table_rows.clear();
            filled = 0;
        };
        const auto rows = lively_strips(layout_, member, selection_.rows);
        for (std::size_t row = 0; row < rows.size(); ++row) {
            for (std::size_t index = 0; index < rows[row].size(); ++index) {
                if (index % table_strips == 0) {
                    if (static_cast<double>(filled * strip_bytes) > room) {
                        use_up();
                    }
                    table_rows.push_back(row);
                    tables.resize(std::max(tables.size(), table_rows.size()));
                    tables[table_rows.size() - 1].strips.clear();
                }
                tables[table_rows.size() - 1].strips.push_back({rows[row][index], 0});
                ++filled;
            }
        }
        use_up();
    }
    return grams;
}

void Fit::add(std::span<const Member> members) {
    const Grams more = grams_of(members);
    for (std::size_t channel = 0; channel < grams_.size(); ++channel) {
        grams_[channel] += more[channel];
    }
}

arma::mat Fit::solve(const arma::cube& grams, Restraint restraint) {
    const arma::uword terms = grams.n_rows - 1;
    arma::mat coefficients(terms, grams.n_slices);
    const arma::mat mean =
        arma::mean(grams.n_slices > 2 ? arma::cube(grams.slices(1, grams.n_slices - 2)) : grams, 2);
    for (arma::uword row = 0; terms > 0 && row < grams.n_slices; ++row) {
        const bool at_wall = row == 0 || row + 1 == grams.n_slices;
        arma::mat gram = grams.slice(row) + (at_wall ? 0 : restraint.sharing) * mean;
        // A column that vanishes in this row is measured against the other rows.
        arma::vec lengths = arma::sqrt(gram.diag() + 1e-4 * mean.diag());
        lengths.replace(0, 1);
        gram /= lengths * lengths.t();
        gram.diag() += restraint.ridge;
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

double Fit::tune_on(const Member& member) {
    const Grams unseen = grams_of({&member, 1});
    arma::mat errors(grams_.size(), 2);
    parallel_for(grams_.size(), threads_, [&](std::size_t channel) {
        Restraint& best = restraints_[channel] = {};
        double least = missed_share(unseen[channel], solve(grams_[channel], best));
        // Of two fits that are about as good, the more restrained is safer far from the data.
        const auto attempt = [&](Restraint restraint) {
            const double error = missed_share(unseen[channel], solve(grams_[channel], restraint));
            best = error < 1.03 * least ? restraint : best;
            least = std::min(least, error);
        };
        for (const double sharing : {0.01, 0.3, 30.0}) {
            if (grams_[channel].n_slices > 1) {
                attempt({best.ridge, sharing});
            }
        }
        for (const double ridge : {1e-4, 1e-3, 1e-2}) {
            attempt({ridge, best.sharing});
        }
        errors(channel, 0) = least;
        errors(channel, 1) = missed_share(grams_[channel], solve(grams_[channel], best));
        grams_[channel] += unseen[channel];
    });
    errors += negligible_error;
    return arma::mean(errors.col(0) / errors.col(1));
}

std::vector<arma::mat> Fit::coefficients() const {
    std::vector<arma::mat> all(grams_.size());
    parallel_for(all.size(), threads_, [&](std::size_t channel) {
        all[channel] = solve(grams_[channel], restraints_[channel]);
    });
    return all;
}

} // namespace wingbeat::internal
