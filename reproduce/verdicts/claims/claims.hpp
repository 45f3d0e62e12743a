// The claims in the paper's text, each against every case of ours that it covers. A threshold
// comes from the paper's words. Where they give none, the numbers stand without a verdict.
#pragma once

#include "common/table.hpp"

#include <cmath>

namespace wingbeat::reproduce {

/// Our table of this name, or the paper's if the name starts with "paper/".
using Tables = std::function<Table(const std::string& name)>;

/// With the columns claim, finding, verdict and cases.
Table judge_claims(const Tables& tables);

/// Whether the claim holds, case by case.
using Cases = std::vector<bool>;

class Verdicts {
  public:
    /// "confirmed" if all cases hold, "partly" if some do, and "not confirmed" if none does. A NaN
    /// among the figures means that the sweep left out a cell that the claim needs.
    template <class... Figures>
    void judge(const char* claim, const Cases& cases, fmt::format_string<Figures&...> finding,
               Figures... figures) {
        add(claim, fmt::format(finding, figures...), cases,
            cases.empty() || (is_missing(figures) || ...));
    }

    template <class... Figures>
    void note(const char* claim, fmt::format_string<Figures&...> finding, Figures... figures) {
        add(claim, fmt::format(finding, figures...), {}, (is_missing(figures) || ...));
    }

    Table table{{"claim", "finding", "verdict", "cases"}};

  private:
    static bool is_missing(double figure) { return std::isnan(figure); }
    static bool is_missing(const std::string& figures) {
        return figures.empty() || figures.find("nan") != std::string::npos;
    }
    void add(const char* claim, const std::string& finding, const Cases& cases, bool missing);
};

void judge_matrices(const Tables& tables, Verdicts& verdicts);
void judge_lorenz(const Tables& tables, Verdicts& verdicts);
void judge_water(const Tables& tables, Verdicts& verdicts);
void judge_cost(const Tables& tables, Verdicts& verdicts);

/// Half a unit in the last of the two decimals that the paper prints.
constexpr double printed_rounding = 0.005;

Cases each_row(const Table& table, const std::function<bool(const Row&)>& holds);
Row cell(const std::string& start, int block, int iterations);
double dimension(const Row& row);
double diagnostic(const Tables& tables, const std::string& model, const std::string& name,
                  const std::string& column = "value");

} // namespace wingbeat::reproduce
