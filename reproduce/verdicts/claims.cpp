// The numerical claims in the paper's text, each against our tables. Where the paper gives words
// and no number, the finding states the test that stands for them.
#include "common/settings.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

using namespace wingbeat::reproduce;

namespace {

using Numbers = std::vector<double>;

double mean(const Numbers& values) {
    return std::reduce(values.begin(), values.end()) / static_cast<double>(values.size());
}

double correlation(const Numbers& first, const Numbers& second) {
    const auto covariance = [](const Numbers& left, const Numbers& right) {
        return std::transform_reduce(left.begin(), left.end(), right.begin(), 0.0) /
                   static_cast<double>(left.size()) -
               mean(left) * mean(right);
    };
    return first.size() != second.size()
               ? NAN
               : covariance(first, second) /
                     std::sqrt(covariance(first, first) * covariance(second, second));
}

Row cell(const std::string& start, int block, int iterations) {
    return {{"start", start},
            {"block", std::to_string(block)},
            {"iterations", std::to_string(iterations)}};
}

double dimension(const Row& row) { return row.number("block") * row.number("iterations"); }

template <class Keep> Table rows_if(Table table, Keep keep) {
    std::erase_if(table.rows, [&](const Row& row) { return !keep(row); });
    return table;
}

/// The largest fall of REGI from one iteration count to the next.
double largest_dip(const Table& table) {
    double dip = 0;
    for (std::size_t index = 1; index < table.rows.size(); ++index) {
        const Row& before = table.rows[index - 1];
        if (before.text("block") == table.rows[index].text("block")) {
            dip = std::max(dip, before.number("regi") - table.rows[index].number("regi"));
        }
    }
    return dip;
}

class Claims {
  public:
    explicit Claims(const Settings& settings)
        : output_(settings.output),
          stored_(settings.stored), table_{{"claim", "finding", "verdict"},
                                           {"The paper's claims against our tables"}} {
        table_.comments.push_back("settings: " + read("l96_regi").provenance("settings") + " and " +
                                  read("swm_regi").provenance("settings"));
        add_matrix_claims();
        add_lorenz_claims();
        add_water_claims();
        add_cost_claims();
    }

    [[nodiscard]] const Table& table() const { return table_; }

  private:
    [[nodiscard]] Table read(const std::string& name) const {
        return Table::read(output_ / (name + ".csv"));
    }

    [[nodiscard]] double measured(const std::string& model, const std::string& name) const {
        return read("diagnostics").lookup({{"model", model}, {"name", name}}, "value");
    }

    /// A NaN among the figures means that the sweep left out a cell that the claim needs.
    template <class... Figures>
    void add(const char* claim, bool holds, fmt::format_string<Figures&...> finding,
             Figures... figures) {
        const char* verdict = holds ? "confirmed" : "not confirmed";
        table_.add(claim, fmt::format(finding, figures...),
                   (std::isnan(figures) || ...) ? "not computed" : verdict);
    }

    void add_matrix_claims() {
        const double lorenz = measured("l96", "non_normality");
        const double water = measured("swm", "non_normality");
        add("The non-normality ratio is below 0.05 (Lorenz-96) and 0.1 (shallow water)",
            lorenz < 0.05 && water < 0.1,
            "{:.3f} and {:.3f}; the ratio scales with the amplitude so it proves little", lorenz,
            water);
        const double small = measured("l96", "lemma1_bound");
        const double large = measured("swm", "lemma1_bound");
        add("The bound from the departure from normality is weak", std::min(small, large) > 1,
            "{:.1f} and {:.1f} times the EIM's norm; Theorem 1 gives {:.2f} and {:.2f}", small,
            large, measured("l96", "theorem1_bound"), measured("swm", "theorem1_bound"));
        const auto h_norm = [&](const char* claim, const char* model, double least) {
            const double random = measured(model, "random_h_norm");
            const double chord = measured(model, "chord_h_norm");
            add(claim, std::max(random, chord) > least,
                "{:.2f} from random starts and {:.2f} from chords (asked: {})", random, chord,
                least);
        };
        h_norm("H has over 0.8 of the EIM's norm at dimension 12 (Lorenz-96; 3 x 4)", "l96", 0.8);
        h_norm("Nearly so at dimension 40 (shallow water; 4 x 10)", "swm", 0.7);
    }

    void add_lorenz_claims() {
        const Table regi = read("l96_regi");
        const Table megr = read("l96_megr");
        const double exponent = measured("l96", "lyapunov_exponent");
        add("Lorenz-96 with K = 50 and F = 8 is chaotic", exponent > 0,
            "largest Lyapunov exponent {:.2f}", exponent);
        const Table best = megr.where({{"start", "eim"}});
        const double peak = std::ranges::max(best.numbers("megr"));
        const double late = mean(
            rows_if(best, [](const Row& row) { return row.number("time") > 1.5; }).numbers("megr"));
        add("The MEGR peaks early and then settles at that exponent",
            peak > 2 * late && std::abs(late / exponent - 1) < 0.2,
            "peak {:.2f}; mean {:.2f} over times 1.5 to 2 (asked: within 20%)", peak, late);
        const double random = megr.lookup(cell("random", 1, 1), "megr");
        add("One random vector shrinks at first", random < 0, "first growth rate {:.2f}", random);
        const double chord = megr.lookup(cell("chord", 1, 1), "megr");
        add("The first chord hardly grows at first", std::abs(chord) < 0.1 * peak,
            "first growth rate {:.2f} (asked: a tenth of the peak)", chord);
        const double gap = mean(regi.where({{"start", "chord"}}).numbers("regi")) -
                           mean(regi.where({{"start", "random"}}).numbers("regi"));
        add("Chords and random starts do alike in Lorenz-96", std::abs(gap) < 0.1,
            "chords differ by {:+.2f} on average (asked: 0.1)", gap);
        const double whole = regi.lookup(cell("random", 5, 10), "regi");
        double partial = 0;
        for (const Row& row : regi.rows) {
            partial = std::max(partial, dimension(row) < 50 ? row.number("regi") : 0);
        }
        add("Only dimension 50 recovers the EIM-SV fully", whole > 0.995 && partial < 0.995,
            "REGI {:.3f} there and at most {:.3f} below", whole, partial);
        const double half = regi.lookup(cell("random", 5, 5), "regi");
        add("Dimension 25 gives REGI 0.85 for half the runs", std::abs(half - 0.85) < 0.05,
            "{:.2f} from random starts and {:.2f} from chords (asked: within 0.05)", half,
            regi.lookup(cell("chord", 5, 5), "regi"));
    }

    void add_water_claims() {
        const Table regi = read("swm_regi");
        const double unknowns = measured("swm", "unknowns");
        add("Shallow water has 1587 unknowns; 40 dimensions are under 3% of them",
            unknowns == 1587 && 40 / unknowns < 0.03, "{:.0f} and {:.1f}%", unknowns,
            4000 / unknowns);
        const double kinetic = measured("swm", "kinetic_energy_counted");
        add("The transformed state's squared length is the total energy",
            std::abs(kinetic - 1) < 1e-3, "it counts {:.2f} of the kinetic energy", kinetic);
        const Table small = rows_if(regi, [](const Row& row) { return dimension(row) <= 40; });
        const double chord = mean(small.where({{"start", "chord"}}).numbers("regi"));
        const double random = mean(small.where({{"start", "random"}}).numbers("regi"));
        add("Chords beat random starts in small spaces", chord > random,
            "mean REGI {:.2f} against {:.2f} up to dimension 40", chord, random);
        const double chord_dip = largest_dip(regi.where({{"start", "chord"}}));
        const double random_dip = largest_dip(regi.where({{"start", "random"}}));
        add("REGI sometimes falls as the space grows; only with chords",
            chord_dip > 0.02 && random_dip < 0.02,
            "largest fall {:.2f} with chords and {:.2f} with random starts (noise: 0.02)",
            chord_dip, random_dip);
        const double reached = regi.lookup(cell("chord", 4, 10), "regi");
        add("Block 4 with 10 iterations reaches REGI 0.75", reached >= 0.745,
            "{:.2f} from chords; but the paper's own table has {:.2f}", reached,
            Table::read(stored_ / "paper/swm_regi.csv").lookup(cell("chord", 4, 10), "regi"));

        const Table after =
            rows_if(read("swm_megr"), [](const Row& row) { return row.number("time") > 0.2; });
        const Numbers best = after.where({{"start", "eim"}}).numbers("megr");
        double turns = 0;
        for (std::size_t index = 2; index < best.size(); ++index) {
            const double before = best[index - 1] - best[index - 2];
            turns += (best[index] - best[index - 1]) * before < 0 ? 1 : 0;
        }
        add("The EIM-SV's MEGR oscillates after the window", turns >= 3,
            "{:.0f} turning points between times 0.2 and 2 (asked: 3)", turns);
        const double alike = correlation(best, after.where(cell("chord", 20, 2)).numbers("megr"));
        add("Dimension 40 reproduces that oscillation", alike > 0.9,
            "correlation {:.2f} for 20 chords and 2 iterations (asked: 0.9)", alike);

        const auto in_corners = [&](const char* claim, const std::string& vector, double least) {
            const double weight = measured("swm", "corner_weight_" + vector);
            add(claim, weight > least,
                "{:.2f} of its weight is on the 36 corner points of 529 (evenly: 0.07; asked: {})",
                weight, least);
        };
        in_corners("The EIM-SV sits in a corner", "eim", 0.9);
        in_corners("Dimension 1000 recovers that structure", "20x50", 0.75);
        in_corners("Dimension 40 has a relevant weight there", "4x10", 0.1);
        const double first = measured("swm", "euclidean_chord_4x1");
        const double later = measured("swm", "euclidean_chord_4x10");
        const double rival = measured("swm", "euclidean_random_4x10");
        add("The Euclidean norm gives similar results", later > first && later > rival,
            "4 chords rise from {:.2f} to {:.2f} in 10 iterations and beat random starts ({:.2f})",
            first, later, rival);
    }

    void add_cost_claims() {
        const Table cost = read("swm_cost");
        double surplus = 0;
        for (const Row& row : cost.rows) {
            surplus = std::max(surplus, std::abs(row.number("runs") - dimension(row)));
        }
        add("BAP takes block x iterations forecasts", surplus <= 1,
            "each cell takes {:.0f} more: the control", surplus);
        const Row key{{"block", "4"}, {"iterations", "10"}};
        const double runs = cost.lookup(key, "relative_runs");
        add("Block 4 with 10 iterations costs 0.024 of the EIM-SV", std::abs(runs - 0.024) < 0.003,
            "{:.3f} of its runs (asked: within 0.003)", runs);
        add("BAP is several orders of magnitude cheaper", runs < 0.01,
            "{:.1f} orders for that cell at this size (asked: 2); the gap grows with the state",
            -std::log10(runs));
    }

    Path output_;
    Path stored_;
    Table table_;
};

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](const Settings& settings) {
        Claims(settings).table().write(settings.output / "claims.csv");
        return 0;
    });
}
