// The tables of the ensemble experiment.
#include "verdicts/markdown.hpp"
#include "verdicts/pages/pages.hpp"

#include <cmath>
#include <fmt/ranges.h>

namespace wingbeat::reproduce {
namespace {

std::string score_and_difference(const Row& row) {
    const std::string score = fmt::format("{:.3f}", row.number("value"));
    return row.number("over_chosen_stderr") == 0
               ? score
               : fmt::format("{} ({:+.3f} ± {:.3f})", score, row.number("over_chosen"),
                             row.number("over_chosen_stderr"));
}

Parts ensemble_parts(const Tables& tables) {
    std::vector<std::string> grids;
    for (const char* name : {"many_ensembles", "atmosphere_ensembles"}) {
        const Table table = tables(name).filtered([](const Row& row) {
            const double lead = row.number("time");
            return row.text("name") == "crps" &&
                   (lead == std::round(lead) || lead == 0.4 || lead == 0.8);
        });
        for (const std::string& model : table.distinct("model")) {
            Table rows = table.where({{"model", model}});
            for (Row& row : rows.rows) {
                row["factor"] = fmt::format("{:.2f}", row.number("factor"));
            }
            grids.push_back(
                fmt::format("**{}, {} cases**\n\n{}", model, rows.rows.front().text("cases"),
                            as_grid(rows, {"method", "factor"}, "time", score_and_difference)));
        }
    }
    return {{"ensembles", fmt::format("{}", fmt::join(grids, "\n\n"))}};
}

const AddedParts added(ensemble_parts);

} // namespace
} // namespace wingbeat::reproduce
