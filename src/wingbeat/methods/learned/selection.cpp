#include "wingbeat/methods/learned/selection.hpp"

#include "wingbeat/methods/learned/equation.hpp"
#include "wingbeat/methods/learned/lessons.hpp"
#include "wingbeat/support/denormals.hpp"
#include "wingbeat/support/parallel.hpp"

#include <map>

namespace wingbeat::internal {
namespace {

arma::frowvec inverses(arma::frowvec sizes) {
    return sizes.transform([](float size) { return size > 1e-12F ? 1 / size : 0; });
}

/// For each of a few rows, the walls among them, a table of strips of all members but the last, and
/// a table of the last. They go evenly through the places and the members.
std::vector<Table> sampled_tables(const Layout& layout, const Rule& rule, std::size_t members,
                                  std::size_t grid_rows, std::size_t strips, const Tuning& tuning,
                                  std::vector<std::size_t>& rows) {
    std::vector<Table> tables;
    const std::size_t sampled = std::min(grid_rows, tuning.sampled_rows);
    for (std::size_t index = 0; index < sampled; ++index) {
        const std::size_t row = sampled == 1 ? 0 : index * (grid_rows - 1) / (sampled - 1);
        const std::vector<std::size_t> places = strip_places(layout, row, grid_rows);
        const auto add = [&](std::size_t first, std::size_t owners, std::size_t wanted) {
            const std::size_t pairs = places.size() * owners;
            const std::size_t count = std::min(pairs, wanted);
            Table& table = tables.emplace_back(Table{rule});
            for (std::size_t strip = 0; strip < count; ++strip) {
                const std::size_t pair = count == 1 ? pairs / 2 : strip * (pairs - 1) / (count - 1);
                const std::size_t place = pair / owners;
                table.strips.push_back({places[place], first + (pair + index + place) % owners});
            }
        };
        if (!places.empty()) {
            rows.push_back(row);
            add(0, members - 1, (strips / sampled + 2) * 3 / 4);
            add(members - 1, 1, (strips / sampled + 2) / 4 + 1);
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

/// Keeps only the features and views that the equations use. A row takes the coefficients of the
/// nearest that was sampled.
void take_terms(Dynamics& dynamics, const Terms& whole, const std::vector<Equation>& equations,
                const std::vector<std::size_t>& sampled) {
    arma::uvec nearest(whole.rows);
    for (std::size_t row = 0; row < whole.rows && !sampled.empty(); ++row) {
        nearest[row] = arma::abs(arma::conv_to<arma::vec>::from(sampled) - static_cast<double>(row))
                           .index_min();
    }
    Terms& used = dynamics.terms = {whole.rows};
    dynamics.coefficients.clear();
    std::map<const View*, std::size_t> numbers;
    renumbered(whole.features.front(), numbers, used.features);
    arma::running_stat<double> errors;
    for (const Equation& equation : equations) {
        for (Term& term : used.equations.emplace_back(equation.terms)) {
            term = {renumbered(whole.features[term.feature], numbers, used.features),
                    renumbered(whole.views[term.view], numbers, used.views)};
        }
        dynamics.coefficients.push_back(equation.terms.empty()
                                            ? arma::mat(0, whole.rows)
                                            : arma::mat(equation.coefficients.cols(nearest))
                                                  .head_rows(equation.terms.size())
                                                  .eval());
        if (equation.error > 0) {
            errors(equation.error);
        }
    }
    dynamics.unexplained = errors.count() > 0 ? errors.mean() : 1;
}

/// One round for each equation that is not done.
void improve_all(std::vector<Equation>& equations, const std::vector<RowSamples>& rows,
                 double haste, std::size_t threads) {
    const auto for_each_open = [&](const auto& visit) {
        parallel_for(equations.size(), threads, [&](std::size_t channel) {
            const NoDenormals fast;
            if (!equations[channel].done) {
                visit(equations[channel], channel);
            }
        });
    };
    for_each_open([](Equation& equation, std::size_t) { equation.find_wanted(); });
    arma::fmat plain_scores(rows[0].view_factors.n_elem, equations.size());
    for (std::size_t index = 0; index < rows.size(); ++index) {
        arma::fmat wanted(rows[index].fitted->views.n_rows, equations.size());
        for (std::size_t channel = 0; channel < equations.size(); ++channel) {
            if (!equations[channel].done) {
                wanted.col(channel) = equations[channel].wanted[index];
            }
        }
        plain_scores += arma::square(arma::fmat(rows[index].fitted->views.t() * wanted).each_col() %
                                     rows[index].view_factors.t());
    }
    for_each_open([&](Equation& equation, std::size_t channel) {
        equation.improve(plain_scores.col(channel), haste);
    });
}

} // namespace

void select_terms(Dynamics& dynamics, std::span<const Stored<float>> control,
                  std::span<const Member> members, const Tuning& tuning, const Means& means) {
    const Layout& layout = dynamics.layout;
    const Terms whole = whole_dictionary(layout, dynamics.terms.rows, tuning);
    const std::size_t columns = whole.features.size() + whole.views.size() + 10 * tuning.candidates;
    const std::size_t samples =
        std::min(tuning.samples * (layout.planes.lines() > 1 ? 2 : 1),
                 static_cast<std::size_t>(means.bytes) / sizeof(float) / columns);
    const std::size_t legs = control.size() - 1;
    std::vector<std::size_t> sampled;
    std::vector<Table> tables =
        sampled_tables(layout, Rule(legs, tuning), members.size(), whole.rows,
                       samples / (legs * line_unit), tuning, sampled);
    fill_tables(layout, whole, control, lessons_of(dynamics, control, members, tuning, means.store),
                tables, means.threads);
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

    const auto seen = members.first(members.size() - 1);
    take_terms(dynamics, whole, equations, sampled);
    for (std::size_t round = 0;
         round < tuning.rounds && !std::ranges::all_of(equations, &Equation::done); ++round) {
        if ((dynamics.damping.is_empty() ? round == 1 : round % 2 == 1) && dynamics.cutoff > 0 &&
            tuning.uses(Part::damping) && tuning.uses(Part::projected_fit)) {
            dynamics.damping = fitted_damping(dynamics, control, seen, tuning, means.store);
        }
        double haste = 1;
        if (dynamics.projects() && tuning.uses(Part::projected_fit)) {
            haste = dynamics.damping.is_empty() ? tuning.haste : 1; // Two fits would both overstep.
            fill_changes(layout, lessons_of(dynamics, control, members, tuning, means.store, haste),
                         tables);
        }
        improve_all(equations, rows, haste, means.threads);
        take_terms(dynamics, whole, equations, sampled);
        if (round == 0) {
            find_projection(dynamics, seen, tuning);
        }
    }
}

} // namespace wingbeat::internal
