// The parts of comparison.md and of the README's headline.
#include "common/statistics.hpp"
#include "verdicts/markdown.hpp"
#include "verdicts/pages/pages.hpp"

#include <fmt/ranges.h>

namespace wingbeat::reproduce {
namespace {

std::string share_of(const Row& row) {
    const std::string& block = row.text("best_block");
    return fmt::format("{:.2f}{}", row.number("share"), block.empty() ? "" : " (" + block + ")");
}

/// One table for each problem and window.
std::string shares(const Table& table) {
    std::string text = provenance_line(table);
    for (const std::string& problem : table.distinct("problem")) {
        for (const std::string& window : table.where({{"problem", problem}}).distinct("window")) {
            const Table rows = table.where({{"problem", problem}, {"window", window}});
            const Table grid =
                rows.filtered([](const Row& row) { return row.text("method") != "auto_records"; });
            text += fmt::format("\n\n**{}, T = {}.** The best log growth is {:.3f}.\n\n{}", problem,
                                window, rows.rows.front().number("best_log_growth"),
                                as_grid(grid, {"method", "states"}, "runs", share_of));
        }
    }
    return text;
}

std::string auto_goals(const Tables& tables) {
    Table rows = tables("comparison");
    const Table large = tables("large_cases");
    rows.rows.insert(rows.rows.end(), large.rows.begin(), large.rows.end());
    rows = rows.where({{"method", "auto"}}).filtered([](const Row& row) {
        return !row.text("met").empty();
    });
    return fmt::format(
        "{} of {} are met.\n\n{}", rows.where({{"met", "yes"}}).rows.size(), rows.rows.size(),
        as_grid(rows, {"problem", "window"}, "runs", [](const Row& row) {
            return fmt::format("{:.2f} / {:.2f}{}", row.number("share"), row.number("goal"),
                               row.text("met") == "yes" ? "" : " **missed**");
        }));
}

std::string record_goals(const Table& comparison) {
    Table rows = comparison.where({{"method", "auto_records"}});
    rows.columns = {"problem", "window", "runs", "states", "share", "stderr", "goal", "met"};
    return as_markdown(rows);
}

std::string headline(const Table& comparison) {
    Table table{{"method", "needs", "states", "problem", "shares"}};
    for (const auto& [method, name, needs] :
         {std::tuple("learned", "`learned`", "forecasts with intermediate output"),
          {"auto", "`auto`", "forecasts"},
          {"bap_chord", "the paper's BAP from chords", "forecasts and past states"},
          {"bap_random", "the paper's BAP from noise", "forecasts"},
          {"bred", "a bred vector", "past forecasts"},
          {"random", "the best of random vectors", "forecasts"},
          {"adjoint", "`adjoint`", "an adjoint model"}}) {
        for (const Row& first : comparison.where({{"method", method}, {"runs", "16"}}).rows) {
            Row key = key_of(first, {"problem", "window", "method"});
            std::vector<std::string> values;
            for (const char* runs : {"16", "64", "128"}) {
                key["runs"] = runs;
                const double share = comparison.lookup(key, "share");
                values.push_back(std::isnan(share) ? "–" : fmt::format("{:.2f}", share));
            }
            table.add(name, needs, first.text("states"),
                      first.text("problem") + " T=" + first.text("window"),
                      fmt::format("{}", fmt::join(values, " / ")));
        }
    }
    return as_grid(
        table, {"method", "needs", "states"}, "problem",
        [](const Row& row) { return row.text("shares"); }, "");
}

Parts comparison_parts(const Tables& tables) {
    const Table comparison = tables("comparison");
    Numbers bred_changes;
    for (const Row& row : comparison.where({{"method", "bred"}}).rows) {
        Row half = key_of(row, {"problem", "window", "runs"});
        half["method"] = "bred_half";
        bred_changes.push_back(std::abs(row.number("share") - comparison.lookup(half, "share")));
    }
    return {{"comparison", shares(comparison)},
            {"large_cases", shares(tables("large_cases"))},
            {"bred_change", fmt::format("{:.2f}", most(bred_changes))},
            {"auto_goals", auto_goals(tables)},
            {"record_goals", record_goals(comparison)},
            {"headline", headline(comparison)}};
}

const AddedParts comparison_page(comparison_parts);

} // namespace
} // namespace wingbeat::reproduce
