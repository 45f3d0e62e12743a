// The tables of the ensemble experiment.
#include "verdicts/markdown.hpp"
#include "verdicts/pages/pages.hpp"

#include <fmt/ranges.h>

namespace wingbeat::reproduce {
namespace {

std::string score_and_difference(const Row& row) {
    const std::string score = fmt::format("{:.3f}", row.number("value"));
    return row.number("difference_stderr") == 0
               ? score
               : fmt::format("{} ({:+.3f} ± {:.3f})", score, row.number("difference"),
                             row.number("difference_stderr"));
}

Parts ensemble_parts(const Tables& tables) {
    const Table table = tables("many_ensembles").filtered([](const Row& row) {
        const double lead = row.number("time");
        return lead == 0 || lead == 0.4 || lead == 0.8 || lead == 2;
    });
    std::vector<std::string> grids;
    for (const std::string& model : table.distinct("model")) {
        for (const std::string& score : table.distinct("name")) {
            Table rows = table.where({{"model", model}, {"name", score}});
            for (Row& row : rows.rows) {
                row["factor"] = fmt::format("{:.2f}", row.number("factor"));
            }
            grids.push_back(fmt::format(
                "**{}, {} cases: `{}`**\n\n{}", model, rows.rows.front().text("cases"), score,
                as_grid(rows, {"method", "factor"}, "time", score_and_difference)));
        }
    }
    return {{"ensembles", fmt::format("{}", fmt::join(grids, "\n\n"))}};
}

const AddedParts added(ensemble_parts);

} // namespace
} // namespace wingbeat::reproduce
