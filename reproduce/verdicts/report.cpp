// Fills report.md with the fresh tables. Those that have a target of their own may be stored ones.
#include "common/settings.hpp"
#include "verdicts/checks.hpp"
#include "verdicts/markdown.hpp"

#include <algorithm>
#include <cmath>

using namespace wingbeat::reproduce;

namespace {

Row cell_of(const Row& row, const Table& paper) {
    return key_of(row, {paper.columns.begin(), paper.columns.end() - 1});
}

double printed(const Row& row, const Table& paper) {
    return paper.lookup(cell_of(row, paper), paper.columns.back());
}

std::string side_by_side(const Table& ours, const std::string& column, const Table& paper) {
    const bool regi = column == "regi";
    using Names = std::vector<std::string>;
    return as_grid(ours, regi ? Names{"start", "iterations"} : Names{"iterations"}, "block",
                   [&](const Row& row) {
                       const int digits = regi ? 2 : 3;
                       const double theirs = printed(row, paper);
                       return fmt::format("**{:.{}f}**", row.number(column), digits) +
                              (std::isnan(theirs) ? "" : fmt::format(" / {:.{}f}", theirs, digits));
                   });
}

std::string regi_table(const Table& ours, const Table& paper) {
    return fmt::format("Made with `{}`. Standard errors are at most {:.3f}.\n\n{}",
                       ours.provenance("settings"), std::ranges::max(ours.numbers("stderr")),
                       side_by_side(ours, "regi", paper));
}

std::string largest_differences(const std::string& title, Table ours, const Table& paper) {
    std::erase_if(ours.rows, [&](const Row& row) { return std::isnan(printed(row, paper)); });
    std::ranges::stable_sort(ours.rows, {}, [&](const Row& row) {
        return -std::abs(row.number("regi") - printed(row, paper));
    });
    ours.rows.resize(std::min<std::size_t>(ours.rows.size(), 3));
    std::string text = title + " differs most at (block x iterations)";
    for (const Row& row : ours.rows) {
        text += fmt::format(" {} {} x {}, {:.2f} for {:.2f}{}", row.text("start"),
                            row.text("block"), row.text("iterations"), row.number("regi"),
                            printed(row, paper), &row == &ours.rows.back() ? "." : ";");
    }
    return text;
}

/// With c seconds a forecast, the ratio is (runs c + other) / (eim_runs c + eim_other).
std::string break_even(const Table& cost, const Table& paper) {
    const Table largest = cost.where({{"block", "20"}, {"iterations", "50"}});
    if (largest.rows.empty()) {
        return "The cell 20 x 50 was not measured.";
    }
    const Row& row = largest.rows.front();
    double least = 0;
    for (const double edge : {0.9 * printed(row, paper), 1.1 * printed(row, paper)}) {
        least =
            std::max(least, (row.number("other_seconds") - edge * row.number("eim_other_seconds")) /
                                (edge * row.number("eim_runs") - row.number("runs")));
    }
    return fmt::format("Ours takes {:.3f} ms a forecast. For 20 x 50, the end-to-end ratio comes "
                       "within 10% of the\npaper's {:.3f} once a forecast costs more than "
                       "**{:.1f} ms**.",
                       1e3 * row.number("eim_model_seconds") / row.number("eim_runs"),
                       printed(row, paper), 1e3 * least);
}

std::string shares(const Table& table) {
    return fmt::format("Made with `{}`. Standard errors are at most {:.3f}.\n\n{}",
                       table.provenance("settings"), std::ranges::max(table.numbers("stderr")),
                       as_grid(table, {"problem", "window", "method"}, "runs", [](const Row& row) {
                           return fmt::format("{:.2f}", row.number("share"));
                       }));
}

std::map<std::string, std::string> parts_of(const Settings& settings) {
    const auto stored = [&](const std::string& kind, const std::string& name) {
        return Table::read(settings.stored / kind / (name + ".csv"));
    };
    const auto ours = [&](const std::string& name) {
        const Path fresh = settings.output / (name + ".csv");
        return exists(fresh) ? Table::read(fresh) : stored("reference", name);
    };
    std::string checks = "| table | against the paper |\n| --- | --- |";
    int number = 0;
    for (const char* name : {"l96_regi", "swm_regi", "swm_cost"}) {
        const Finding finding =
            against_paper(name, ours(name), stored("paper", name), stored("reference", name));
        checks +=
            fmt::format("\n| {} | {}{} |", ++number,
                        finding.outcome == Outcome::failed ? "**failed**: " : "", finding.summary);
    }
    const Table lorenz = stored("paper", "l96_regi");
    const Table water = stored("paper", "swm_regi");
    const Table times = stored("paper", "swm_cost");
    const Table cost = ours("swm_cost");
    const std::string growth = "log growth of the EIM-SV";
    return {{"checks", checks},
            {"table1", regi_table(ours("l96_regi"), lorenz)},
            {"table2", regi_table(ours("swm_regi"), water)},
            {"table2_physical", regi_table(ours("swm_physical_regi"), {water.columns})},
            {"first_step",
             fmt::format("{:.3f}",
                         ours("diagnostics").lookup({{"name", "first_step_log_growth"}}, "value"))},
            {"later_steps", ours("swm_regi").provenance(growth)},
            {"physical_growth", ours("swm_physical_regi").provenance(growth)},
            {"table3_runs", side_by_side(cost, "relative_runs", times)},
            {"table3_model_time", side_by_side(cost, "relative_model_time", times)},
            {"table3_time", side_by_side(cost, "relative_time", times)},
            {"break_even", break_even(cost, times)},
            {"claims", as_markdown(ours("claims"))},
            {"largest_differences", largest_differences("Table 1", ours("l96_regi"), lorenz) +
                                        "\n" +
                                        largest_differences("Table 2", ours("swm_regi"), water)},
            {"choices", as_markdown(ours("choices"))},
            {"seeds", as_markdown(ours("seeds"))},
            {"comparison", shares(ours("comparison"))},
            {"large_cases", shares(ours("large_cases"))},
            {"local_goals", as_markdown(ours("local_goals"))}};
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](const Settings& settings) {
        std::string text = wingbeat::io::read_file(WINGBEAT_REPORT_TEMPLATE);
        for (const auto& [name, part] : parts_of(settings)) {
            text.replace(text.find('{' + name + '}'), name.size() + 2, part);
        }
        wingbeat::io::write_whole(settings.output / "README.md", text);
        return 0;
    });
}
