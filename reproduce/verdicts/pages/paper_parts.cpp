// The parts of report.md.
#include "common/fit.hpp"
#include "common/statistics.hpp"
#include "verdicts/markdown.hpp"
#include "verdicts/pages/pages.hpp"
#include "verdicts/terminal.hpp"

#include <algorithm>
#include <fmt/ranges.h>

namespace wingbeat::reproduce {
namespace {

Table printed_cells(const Table& ours, const Table& paper) {
    return ours.filtered([&](const Row& row) { return !std::isnan(printed(row, paper)); });
}

std::string side_by_side(const Table& ours, const Table& paper) {
    return as_grid(ours, {"start", "iterations"}, "block", [&](const Row& row) {
        const double theirs = printed(row, paper);
        return fmt::format("**{:.2f}**", row.number("regi")) +
               (std::isnan(theirs) ? "" : fmt::format(" / {:.2f}", theirs));
    });
}

/// The cells that are off by over three standard errors: ours alone, or the joint ones.
std::size_t outliers(const Table& ours, const Table& paper, bool joint) {
    const auto is_far = [&](const Row& row) {
        return std::abs(row.number("regi") - printed(row, paper)) >
               3 * (joint ? joint_error(ours, row) : row.number("stderr"));
    };
    return ours.filtered(is_far).rows.size();
}

std::string fit_table(const Table& ours, const Table& paper) {
    Table table{{"cells", "count", "RMS", "mean of ours − paper", "above the paper's",
                 "beyond 3 of our errors", "beyond 3 joint errors"}};
    for (const auto& [name, cells] : {std::pair("all", paper),
                                      {"chosen on", half_of(paper, Half::chosen_on)},
                                      {"held out", half_of(paper, Half::held_out)},
                                      {"random", paper.where({{"start", "random"}})},
                                      {"chord", paper.where({{"start", "chord"}})}}) {
        const Fit fit = fit_of(ours, "regi", cells);
        table.add(name, fit.cells, fit.rms, fit.mean, fit.above, outliers(ours, cells, false),
                  outliers(ours, cells, true));
    }
    return as_markdown(table);
}

std::string largest_differences(const Table& all, const Table& paper) {
    Table ours = printed_cells(all, paper);
    std::ranges::stable_sort(ours.rows, {}, [&](const Row& row) {
        return -std::abs(row.number("regi") - printed(row, paper));
    });
    ours.rows.resize(std::min<std::size_t>(ours.rows.size(), 3));
    std::vector<std::string> cells;
    cells.reserve(ours.rows.size());
    for (const Row& row : ours.rows) {
        cells.push_back(fmt::format("{} {} x {} ({:.2f} for {:.2f})", row.text("start"),
                                    row.text("block"), row.text("iterations"), row.number("regi"),
                                    printed(row, paper)));
    }
    return fmt::format("{}", fmt::join(cells, ", "));
}

void add_regi_parts(Parts& parts, const std::string& name, const std::string& file,
                    const Tables& tables) {
    const Table ours = tables(file);
    const Table paper = tables("paper/" + file);
    const Fit all = fit_of(ours, "regi", paper);
    const Fit chord = fit_of(ours, "regi", paper.where({{"start", "chord"}}));
    parts[name] = provenance_line(ours) + "\n\n" + side_by_side(ours, paper);
    parts[name + "_fit"] = fit_table(ours, paper);
    parts[name + "_largest"] = largest_differences(ours, paper);
    parts[name + "_rms"] = std::isnan(all.rms) ? "(not computed)" : fmt::format("{:.3f}", all.rms);
    parts[name + "_seeds"] = range_of(tables("seeds").numbers(name + "_rms"), 3);
    parts[name + "_outliers"] = fmt::format("{} of {}", outliers(ours, paper, true),
                                            printed_cells(ours, paper).rows.size());
    parts[name + "_chord_bias"] = fmt::format(
        "{} of {} chord cells lie above the paper's, and the mean difference is {:+.3f}",
        chord.above, chord.cells, chord.mean);
}

/// With c seconds a forecast, the ratio is (runs c + other) / (eim_runs c + eim_other).
std::string break_even(const Table& cost, const Table& paper) {
    const Table largest = cost.where({{"block", "20"}, {"iterations", "50"}});
    if (largest.rows.empty()) {
        return "The cell 20 x 50 was not measured.";
    }
    const Row& row = largest.rows.front();
    double seconds = 0;
    for (const double edge : {0.9 * printed(row, paper), 1.1 * printed(row, paper)}) {
        seconds = std::max(seconds,
                           (row.number("other_seconds") - edge * row.number("eim_other_seconds")) /
                               (edge * row.number("eim_runs") - row.number("runs")));
    }
    return fmt::format("Ours takes {:.3f} ms a forecast. For 20 x 50, the end-to-end ratio would "
                       "come within 10% of the\npaper's {:.3f} if a forecast took more than "
                       "**{:.1f} ms**.",
                       1e3 * row.number("eim_model_seconds") / row.number("eim_runs"),
                       printed(row, paper), 1e3 * seconds);
}

void add_cost_parts(Parts& parts, const Tables& tables) {
    const Table cost = tables("swm_cost");
    const Table paper = tables("paper/swm_cost");
    parts["table3"] = as_grid(cost, {"iterations"}, "block", [&](const Row& row) {
        const double theirs = printed(row, paper);
        return fmt::format("**{:.3f}** ({:.3f})", row.number("relative_time"),
                           row.number("relative_runs")) +
               (std::isnan(theirs) ? "" : fmt::format(" / {:.3f}", theirs));
    });
    parts["table3_factors"] = range_of(time_factors(cost, paper), 1);
    parts["table3_runs_within"] =
        fmt::format("{:.3f}", fit_of(cost, "relative_runs", paper).largest);
    parts["break_even"] = break_even(cost, paper);
}

void add_claim_parts(Parts& parts, const Table& claims) {
    parts["verdicts"] = claims_in_short(claims);
    const std::vector<std::string> refuted =
        claims.where({{"verdict", "not confirmed"}}).distinct("claim");
    parts["refuted"] =
        refuted.empty() ? "- None." : fmt::format("- {}.", fmt::join(refuted, ".\n- "));
}

} // namespace

Parts paper_parts(const Tables& tables) {
    const std::string growth = "log growth of the EIM-SV";
    const Table physical = tables("swm_physical_regi");
    Parts parts{{"later_steps", tables("swm_regi").provenance(growth)},
                {"physical_growth", physical.provenance(growth)},
                {"chord_bias_seeds", range_of(tables("seeds").numbers("table2_chord_bias"), 3)}};
    const Table unprinted{tables("paper/swm_regi").columns};
    for (const std::string name : {"swm_physical_regi", "swm_euclidean_regi"}) {
        parts[name] =
            provenance_line(tables(name)) + "\n\n" + side_by_side(tables(name), unprinted);
    }
    add_regi_parts(parts, "table1", "l96_regi", tables);
    add_regi_parts(parts, "table2", "swm_regi", tables);
    add_cost_parts(parts, tables);
    add_claim_parts(parts, tables("claims"));
    return parts;
}

} // namespace wingbeat::reproduce
