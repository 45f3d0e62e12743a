#include "verdicts/claims/claims.hpp"

#include <algorithm>

namespace wingbeat::reproduce {

Table judge_claims(const Tables& tables) {
    Verdicts verdicts;
    verdicts.table.comments = {"The paper's claims against our tables",
                               "settings: " + tables("l96_regi").provenance("settings") + " and " +
                                   tables("swm_regi").provenance("settings")};
    for (const auto judge : {judge_matrices, judge_lorenz, judge_water, judge_cost}) {
        judge(tables, verdicts);
    }
    return verdicts.table;
}

void Verdicts::add(const char* claim, const std::string& finding, const Cases& cases,
                   bool missing) {
    if (missing || cases.empty()) {
        table.add(claim, finding, missing ? "not computed" : "no verdict", "");
        return;
    }
    const auto holding = static_cast<std::size_t>(std::ranges::count(cases, true));
    const char* verdict = holding == cases.size() ? "confirmed"
                          : holding > 0           ? "partly"
                                                  : "not confirmed";
    table.add(claim, finding, verdict, fmt::format("{} of {}", holding, cases.size()));
}

Cases each_row(const Table& table, const std::function<bool(const Row&)>& holds) {
    Cases cases;
    for (const Row& row : table.rows) {
        cases.push_back(holds(row));
    }
    return cases;
}

Row cell(const std::string& start, int block, int iterations) {
    return {{"start", start},
            {"block", std::to_string(block)},
            {"iterations", std::to_string(iterations)}};
}

double dimension(const Row& row) { return row.number("block") * row.number("iterations"); }

double diagnostic(const Tables& tables, const std::string& model, const std::string& name,
                  const std::string& column) {
    return tables("diagnostics").lookup({{"model", model}, {"name", name}}, column);
}

} // namespace wingbeat::reproduce
