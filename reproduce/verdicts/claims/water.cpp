// The paper's claims on shallow water.
#include "common/fit.hpp"
#include "common/statistics.hpp"
#include "verdicts/claims/claims.hpp"

#include <algorithm>
#include <fmt/ranges.h>

namespace wingbeat::reproduce {
namespace {

/// The largest fall of REGI from one iteration count to the next.
double largest_dip(const Table& table) {
    Numbers dips;
    for (std::size_t index = 1; index < table.rows.size(); ++index) {
        const Row& before = table.rows[index - 1];
        if (before.text("block") == table.rows[index].text("block")) {
            dips.push_back(std::max(0.0, before.number("regi") - table.rows[index].number("regi")));
        }
    }
    return most(dips);
}

/// The distances between a curve's successive turning points.
Numbers swings(const Numbers& curve) {
    Numbers turns;
    for (std::size_t index = 2; index < curve.size(); ++index) {
        if ((curve[index] - curve[index - 1]) * (curve[index - 1] - curve[index - 2]) < 0) {
            turns.push_back(curve[index - 1]);
        }
    }
    Numbers distances;
    for (std::size_t index = 1; index < turns.size(); ++index) {
        distances.push_back(std::abs(turns[index] - turns[index - 1]));
    }
    return distances;
}

void judge_water_table(const Tables& tables, Verdicts& verdicts) {
    const Table regi = tables("swm_regi");
    const Table gains = chord_gains(regi);
    const auto is_small = [](const Row& row) { return dimension(row) <= 40; };
    const double small = mean(gains.filtered(is_small).numbers("gain"));
    const double large = mean(gains.filtered(std::not_fn(is_small)).numbers("gain"));
    const Numbers all = gains.numbers("gain");
    verdicts.judge("Chords do better than random starts; especially in small spaces",
                   {small > 0, small > large},
                   "by {:.2f} on average up to dimension 40 and by {:.2f} above. They do worse in "
                   "{} of {} cells (by up to {:.2f})",
                   small, large,
                   std::ranges::count_if(all, [](double gain) { return gain < -printed_rounding; }),
                   all.size(), -least(all));
    const double chord_dip = largest_dip(regi.where({{"start", "chord"}}));
    const double random_dip = largest_dip(regi.where({{"start", "random"}}));
    verdicts.judge("REGI sometimes falls as the space grows with chords; never with random starts",
                   {chord_dip > printed_rounding, random_dip <= printed_rounding},
                   "largest fall {:.2f} with chords and {:.3f} with random starts", chord_dip,
                   random_dip);
    const auto four_by_ten = [&](const char* table, const char* start) {
        return tables(table).lookup(cell(start, 4, 10), "regi");
    };
    const double chord = four_by_ten("swm_regi", "chord");
    const double random = four_by_ten("swm_regi", "random");
    verdicts.judge("Block 4 with 10 iterations reaches REGI 0.75",
                   {chord >= 0.75 - printed_rounding, random >= 0.75 - printed_rounding},
                   "{:.2f} from chords and {:.2f} from random starts. The paper's own table has "
                   "{:.2f} and {:.2f}",
                   chord, random, four_by_ten("paper/swm_regi", "chord"),
                   four_by_ten("paper/swm_regi", "random"));
}

void judge_oscillation(const Tables& tables, Verdicts& verdicts) {
    const Table after =
        tables("swm_megr").filtered([](const Row& row) { return row.number("time") > 0.2; });
    const Numbers best = after.where({{"start", "eim"}}).numbers("megr");
    const Numbers sizes = swings(best);
    verdicts.judge("The EIM-SV's MEGR shows damped oscillations after the window",
                   {sizes.size() >= 2 && sizes.back() < sizes.front()},
                   "swings between turning points from time 0.2 to 2: {}",
                   sizes.empty() ? "none" : fmt::format("{:.2f}", fmt::join(sizes, "; ")));
    const auto correlations = [&](const char* start) {
        std::vector<std::string> cells;
        for (const auto& [block, iterations] : {std::pair(2, 20), {4, 10}, {10, 4}, {20, 2}}) {
            const Numbers curve = after.where(cell(start, block, iterations)).numbers("megr");
            cells.push_back(
                fmt::format("{:.2f} ({} x {})", correlation(best, curve), block, iterations));
        }
        return fmt::format("{}", fmt::join(cells, "; "));
    };
    verdicts.note("Dimension 40 reproduces that oscillation “almost accurately”",
                  "correlation with the EIM-SV's curve from chords: {}. From random starts: {}",
                  correlations("chord"), correlations("random"));
}

void judge_structure(const Tables& tables, Verdicts& verdicts) {
    const double lowest = diagnostic(tables, "swm", "corner_weight_eim", "least");
    verdicts.judge("The EIM-SV's weight lies in the corners", {lowest > 0.5},
                   "at least {:.2f} of it is on the 3 x 3 points of the corners in each of {:.0f} "
                   "states (evenly spread: 0.07)",
                   lowest, diagnostic(tables, "swm", "corner_weight_eim", "states"));
    const auto in_corners = [&](const char* claim, const std::string& cell_name) {
        const std::string same = "same_corner_weight_" + cell_name;
        verdicts.note(claim,
                      "{:.2f} of its weight is in the corners and {:.2f} in the EIM-SV's main one "
                      "(by state: {:.2f} to {:.2f}; evenly spread: 0.02)",
                      diagnostic(tables, "swm", "corner_weight_" + cell_name),
                      diagnostic(tables, "swm", same), diagnostic(tables, "swm", same, "least"),
                      diagnostic(tables, "swm", same, "most"));
    };
    in_corners("20 chords x 50 recover that structure “quite well”", "20x50");
    in_corners("4 chords x 10 have “a relevant weight” in that corner", "4x10");
}

void judge_norms(const Tables& tables, Verdicts& verdicts) {
    const double unknowns = diagnostic(tables, "swm", "unknowns");
    verdicts.judge("Shallow water has 1587 unknowns; 40 are under 3% of them",
                   {unknowns == 1587, 40 / unknowns < 0.03}, "{:.0f} and {:.1f}%", unknowns,
                   4000 / unknowns);
    const double kinetic = diagnostic(tables, "swm", "kinetic_energy_counted");
    verdicts.judge("The transformed state's squared length is the total energy",
                   {std::abs(kinetic - 1) < printed_rounding},
                   "it counts {:.2f} of the kinetic energy", kinetic);

    const Table energy = tables("swm_regi");
    const Table euclidean = tables("swm_euclidean_regi");
    const Table energy_gains = chord_gains(energy);
    const auto same_winner = [&](const Row& row) {
        const double other = energy_gains.lookup(key_of(row, {"block", "iterations"}), "gain");
        return (row.number("gain") > 0) == (other > 0);
    };
    const Table gains = chord_gains(euclidean);
    Numbers changes;
    for (const Row& row : euclidean.rows) {
        const Row key = key_of(row, {"start", "block", "iterations"});
        changes.push_back(row.number("regi") - energy.lookup(key, "regi"));
    }
    verdicts.judge("The Euclidean norm gives “qualitatively similar results”",
                   each_row(gains, same_winner),
                   "a case is a cell in which the same start wins in both norms. REGI changes by "
                   "{}; chords minus random starts is {}; the largest fall with chords is {:.2f}",
                   range_of(changes), range_of(gains.numbers("gain")),
                   largest_dip(euclidean.where({{"start", "chord"}})));
}

} // namespace

void judge_water(const Tables& tables, Verdicts& verdicts) {
    for (const auto judge : {judge_water_table, judge_oscillation, judge_structure, judge_norms}) {
        judge(tables, verdicts);
    }
}

} // namespace wingbeat::reproduce
