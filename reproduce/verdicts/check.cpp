// Checks the tables named by --tables. The exit status is 1 if any check fails.
// `--only paper` also prints Tables 1 to 3 and a verdict; `--only goals` checks nothing else.
#include "common/fit.hpp"
#include "common/settings.hpp"
#include "common/statistics.hpp"
#include "verdicts/checks.hpp"
#include "verdicts/terminal.hpp"

#include <algorithm>

using namespace wingbeat::reproduce;

namespace {

constexpr std::array<std::string_view, 3> printed_tables{"l96_regi", "swm_regi", "swm_cost"};

enum class Section { reference, paper, goals };

std::string heading_of(Section section) {
    if (section == Section::reference) {
        return fmt::format(
            "Against the reference, to {} a cell (learned: {}; time ratios: {}-fold)",
            cell_tolerance, learned_tolerance, time_band);
    }
    return section == Section::paper ? "Against the paper" : "Against the goals";
}

std::string text_of(const Finding& finding) {
    const char* word = finding.outcome == Outcome::passed   ? "ok"
                       : finding.outcome == Outcome::failed ? "FAILED"
                                                            : "does not apply";
    return fmt::format("{}: {}", word, finding.summary);
}

class Findings {
  public:
    void add(Section section, const std::string& name, const std::function<Finding()>& check) {
        Finding finding{Outcome::failed, ""};
        try {
            finding = check();
        } catch (const std::invalid_argument& error) {
            finding.summary = error.what();
        }
        ++counts_[finding.outcome];
        sections_[section].emplace_back(name, finding);
    }

    void print_sections() const {
        int number = 0;
        for (const auto& [section, findings] : sections_) {
            fmt::print("{}. {}\n", ++number, heading_of(section));
            for (const auto& [name, finding] : findings) {
                fmt::print("  {:<18} {}\n", name, text_of(finding));
            }
        }
    }

    std::string headline() {
        if (counts_[Outcome::failed] > 0) {
            return "the reproduction FAILED; the checks above the tables say where";
        }
        return counts_[Outcome::not_applicable] > 0
                   ? "no check failed, but some do not apply to these settings"
                   : "the paper is reproduced, with the choices that it leaves open reconstructed";
    }

    void print_fits() {
        for (const auto& [name, finding] : sections_[Section::paper]) {
            const auto number = std::ranges::find(printed_tables, name) - printed_tables.begin();
            fmt::print("  Table {} {}.\n", number + 1, text_of(finding));
        }
    }

    int conclude() {
        fmt::print("{} checks passed, {} failed, {} do not apply\n", counts_[Outcome::passed],
                   counts_[Outcome::failed], counts_[Outcome::not_applicable]);
        return counts_[Outcome::failed] > 0 ? 1 : 0;
    }

  private:
    std::map<Section, std::vector<std::pair<std::string, Finding>>> sections_;
    std::map<Outcome, std::size_t> counts_;
};

void check_table(const Settings& settings, const std::string& name, Findings& findings) {
    const auto read = [&](const Path& folder) { return Table::read(folder / (name + ".csv")); };
    const Path references = settings.stored / "reference";
    if (exists(references / (name + ".csv")) &&
        std::ranges::count(read(references).columns, "met") > 0) {
        findings.add(Section::goals, name,
                     [&] { return against_goals(read(settings.output), read(references)); });
    }
    if (settings.only == "goals") {
        return;
    }
    findings.add(Section::reference, name,
                 [&] { return against_reference(read(settings.output), read(references)); });
    if (std::ranges::count(printed_tables, name) > 0) {
        findings.add(Section::paper, name, [&] {
            return against_paper(name, read(settings.output), read(settings.stored / "paper"),
                                 read(references));
        });
    }
}

void print_paper(const Settings& settings, Findings& findings) {
    const Tables tables = [&](const std::string& name) {
        const Path& folder = name.starts_with("paper/") ? settings.stored : settings.output;
        return Table::read(folder / (name + ".csv"));
    };
    fmt::print("\n{}\nVerdict: {}.\n", tables_beside_the_paper(tables), findings.headline());
    findings.print_fits();
    fmt::print("  Its ratios of times, which depend on the machine, are {} times the paper's.\n"
               "  {}\n  The report, with the figures, is {}.\n",
               range_of(time_factors(tables("swm_cost"), tables("paper/swm_cost")), 1),
               claims_in_short(tables("claims")), (settings.output / "README.md").string());
}

int check_tables(const Settings& settings) {
    if (settings.tables.empty()) {
        throw std::invalid_argument("name the tables to check with --tables");
    }
    Findings findings;
    for (const std::string& name : settings.tables) {
        check_table(settings, name, findings);
    }
    findings.print_sections();
    if (settings.only == "paper") {
        print_paper(settings, findings);
    }
    return findings.conclude();
}

} // namespace

int main(int argc, char** argv) { return run_program(argc, argv, {}, check_tables); }
