// The paper's claims on cost.
#include "common/statistics.hpp"
#include "verdicts/claims/claims.hpp"

#include <fmt/ranges.h>

namespace wingbeat::reproduce {
namespace {

void judge_scaling(const Table& scaling, Verdicts& verdicts) {
    Cases grows;
    std::vector<std::string> models;
    for (const std::string& model : scaling.distinct("model")) {
        const Table sizes = scaling.where({{"model", model}});
        const Numbers advantage = sizes.numbers("advantage");
        for (std::size_t index = 1; index < advantage.size(); ++index) {
            grows.push_back(sizes.rows[index].text("reached") == "yes" &&
                            advantage[index] > advantage[index - 1]);
        }
        models.push_back(fmt::format("{:.1f} in {}", fmt::join(advantage, " → "), model));
    }
    verdicts.judge(
        "Krylov methods are “much more efficient in larger systems”", grows,
        "a case is a step up in size that raises the EIM's forecasts over those that BAP "
        "needs for REGI 0.75: {}",
        fmt::format("{}", fmt::join(models, "; ")));
}

} // namespace

void judge_cost(const Tables& tables, Verdicts& verdicts) {
    const Table cost = tables("swm_cost");
    verdicts.judge(
        "BAP takes block x iterations forecasts",
        each_row(cost, [](const Row& row) { return row.number("runs") == dimension(row) + 1; }),
        "counted in the model's calls; the control comes on top");
    const Row key{{"block", "4"}, {"iterations", "10"}};
    verdicts.note("Block 4 with 10 iterations takes 0.024 of the EIM-SV's time",
                  "{:.3f} of its forecasts and {:.3f} of its time on this machine",
                  cost.lookup(key, "relative_runs"), cost.lookup(key, "relative_time"));
    verdicts.judge(
        "BAP is “several orders of magnitude cheaper”",
        each_row(cost, [](const Row& row) { return row.number("relative_runs") <= 0.01; }),
        "a case is a cell of Table 3 that saves two orders or more in forecasts. They save {}; "
        "block 4 with 10 iterations saves {:.1f}",
        fmt::format("{:.1f} to {:.1f}", -std::log10(most(cost.numbers("relative_runs"))),
                    -std::log10(least(cost.numbers("relative_runs")))),
        -std::log10(cost.lookup(key, "relative_runs")));
    judge_scaling(tables("scaling"), verdicts);
}

} // namespace wingbeat::reproduce
