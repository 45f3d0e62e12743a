// Checks the tables named by --tables. The exit status is 1 if any check fails.
#include "common/settings.hpp"
#include "verdicts/checks.hpp"

#include <algorithm>

using namespace wingbeat::reproduce;

namespace {

class Summary {
  public:
    void add(const std::string& heading, const std::string& name,
             const std::function<Finding()>& check) {
        Finding finding{Outcome::failed, ""};
        try {
            finding = check();
        } catch (const std::invalid_argument& error) {
            finding.summary = error.what();
        }
        const char* word = finding.outcome == Outcome::passed   ? "ok"
                           : finding.outcome == Outcome::failed ? "FAILED"
                           : finding.outcome == Outcome::missed ? "MISSED"
                                                                : "does not apply";
        sections_[heading] += fmt::format("  {:<18} {}: {}\n", name, word, finding.summary);
        ++counts_[finding.outcome];
    }

    int print() {
        for (const auto& [heading, lines] : sections_) {
            fmt::print("{}\n{}", heading, lines);
        }
        fmt::print("{} checks passed, {} failed, {} with missed goals, {} do not apply\n",
                   counts_[Outcome::passed], counts_[Outcome::failed], counts_[Outcome::missed],
                   counts_[Outcome::not_applicable]);
        return counts_[Outcome::failed] > 0 ? 1 : 0;
    }

  private:
    std::map<std::string, std::string> sections_;
    std::map<Outcome, std::size_t> counts_;
};

int check_tables(const Settings& settings) {
    if (settings.tables.empty()) {
        throw std::invalid_argument("name the tables to check with --tables");
    }
    Summary summary;
    for (const std::string& name : settings.tables) {
        const auto fresh = [&] { return Table::read(settings.output / (name + ".csv")); };
        const Path reference = settings.stored / "reference" / (name + ".csv");
        summary.add(
            fmt::format(
                "1. Against the reference, to {} a cell (learned: {}; time ratios: {}-fold)",
                cell_tolerance, learned_tolerance, time_band),
            name, [&] { return against_reference(fresh(), Table::read(reference)); });
        if (name == "l96_regi" || name == "swm_regi" || name == "swm_cost") {
            summary.add("2. Against the paper", name, [&] {
                return against_paper(name, fresh(),
                                     Table::read(settings.stored / "paper" / (name + ".csv")),
                                     Table::read(reference));
            });
        }
        if (exists(reference) && std::ranges::count(Table::read(reference).columns, "met") > 0) {
            summary.add("2. Against the goals", name,
                        [&] { return against_goals(fresh(), Table::read(reference)); });
        }
    }
    return summary.print();
}

} // namespace

int main(int argc, char** argv) { return run_program(argc, argv, {}, check_tables); }
