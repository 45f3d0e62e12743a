#include "verdicts/checks.hpp"

#include "common/fit.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace wingbeat::reproduce {
namespace {

/// The columns that name a row: those that the table declares, or else the usual ones.
std::vector<std::string> key_columns(const Table& table) {
    if (const std::string declared = table.provenance("keys"); !declared.empty()) {
        return split(declared, ',');
    }
    static const std::set<std::string> keys{
        "block",   "choice", "claim", "iterations",   "method",  "model", "name",
        "problem", "runs",   "seed",  "start",        "table",   "time",  "vector",
        "window",  "x",      "y",     "steps_before", "unknowns"};
    std::vector<std::string> found;
    std::ranges::copy_if(table.columns, std::back_inserter(found),
                         [](const std::string& column) { return keys.contains(column); });
    return found;
}

std::string cell_name(const Row& key) {
    std::string name;
    for (const auto& [column, text] : key) {
        name += fmt::format("{}{}={}", name.empty() ? "" : " ", column, text);
    }
    return name;
}

bool learns(const Row& key) {
    const std::string method = key.contains("method") ? key.at("method") : "";
    return method.find("learned") != std::string::npos ||
           method.find("records") != std::string::npos ||
           method.starts_with("chosen"); // Their choice goes by ranks, which rounding can swap.
}

double tolerance_of(const Table& reference, const Row& stored, const std::string& column) {
    if (stored.contains("tolerance") && !stored.text("tolerance").empty()) {
        return stored.number("tolerance");
    }
    if (const std::string declared = reference.provenance("tolerance"); !declared.empty()) {
        return std::stod(declared);
    }
    // An ensemble's differences are from that of learned, whose tuned factor lies in a flat minimum
    // and takes the spread along.
    if (stored.contains("factor") &&
        (learns(stored) || column.starts_with("difference") || column.starts_with("over_chosen"))) {
        return column == "factor" ? 0.2 * stored.number(column)
                                  : learned_tolerance + stored.number("stderr");
    }
    // A climb on a rugged landscape amplifies rounding.
    const bool climbs =
        stored.contains("optimiser_gain") && (column == "share" || column == "stderr");
    return learns(stored) || climbs ? learned_tolerance : cell_tolerance;
}

struct Comparison {
    void compare(const Row& key, const std::string& column, const Row& fresh, const Row& stored) {
        const double now = fresh.number(column);
        const double before = stored.number(column);
        bool same = false;
        if (column == "finding") { // Rounded figures in words; their own tables are checked.
            same = true;
        } else if (column.ends_with("_seconds")) {
            same = std::isfinite(now);
        } else if (column.starts_with("relative_") && column.ends_with("time")) {
            same = now <= time_band * before && before <= time_band * now;
        } else if (std::isnan(before)) {
            same =
                fresh.text(column) == stored.text(column) && !fresh.text(column).ends_with("nan");
        } else {
            same = std::abs(now - before) <= tolerance_of(reference, stored, column);
            largest = std::max(largest, std::abs(now - before));
        }
        if (!same) {
            faults.push_back(fmt::format("{}: {} is {}, stored {}", cell_name(key), column,
                                         fresh.text(column), stored.text(column)));
        }
    }

    const Table& reference;
    std::vector<std::string> faults{};
    double largest = 0;
};

bool includes_all(const std::string& list, const std::string& wanted) {
    const std::vector<std::string> present = split(list, ',');
    return std::ranges::all_of(split(wanted, ','), [&](const std::string& item) {
        return std::ranges::count(present, item) > 0;
    });
}

/// How a row that misses its goal is worse than the stored one; empty if it is not.
std::string setback(const Row& row, const Table& reference) {
    const Table stored = reference.where(key_of(row, key_columns(reference)));
    if (stored.rows.empty() || stored.rows.front().text("met") != "no") {
        return "newly missed";
    }
    const std::string declared = reference.provenance("goal");
    const std::vector<std::string> goal = split(declared.empty() ? "share higher" : declared, ' ');
    const Row& before = stored.rows.front();
    const double gain = row.number(goal[0]) - before.number(goal[0]);
    return (goal.back() == "lower" ? -gain : gain) >= -tolerance_of(reference, before, goal[0])
               ? ""
               : fmt::format("{} is {}, worse than the stored {}", goal[0], row.text(goal[0]),
                             before.text(goal[0]));
}

Finding judged(bool holds, std::string summary) {
    return {holds ? Outcome::passed : Outcome::failed, std::move(summary)};
}

} // namespace

Finding against_reference(const Table& fresh, const Table& reference) {
    const std::string settings = fresh.provenance("settings");
    if (settings.empty() || fresh.columns != reference.columns) {
        return {Outcome::failed, "the settings line is missing, or the columns differ"};
    }
    if (settings != reference.provenance("settings")) {
        return {Outcome::not_applicable, fmt::format("made with {}, but the reference with {}",
                                                     settings, reference.provenance("settings"))};
    }
    const std::vector<std::string> keys = key_columns(reference);
    std::map<Row, const Row*> fresh_rows;
    for (const Row& row : fresh.rows) {
        if (!fresh_rows.emplace(key_of(row, keys), &row).second) {
            return {Outcome::failed, "two rows have the name " + cell_name(key_of(row, keys))};
        }
    }
    const bool is_part = !fresh.provenance("part").empty();
    std::size_t compared = 0;
    Comparison comparison{reference};
    for (const Row& stored : reference.rows) {
        const Row key = key_of(stored, keys);
        if (!fresh_rows.contains(key)) {
            if (!is_part) {
                comparison.faults.push_back(cell_name(key) + ": the row is missing");
            }
            continue;
        }
        ++compared;
        for (const std::string& column : reference.columns) {
            comparison.compare(key, column, *fresh_rows[key], stored);
        }
    }
    if (!comparison.faults.empty()) {
        return {Outcome::failed, fmt::format("{} fault(s), first {}", comparison.faults.size(),
                                             comparison.faults.front())};
    }
    return judged(fresh.rows.size() == compared && compared > 0,
                  fmt::format("{} rows of {}, largest difference {:.1g}", fresh.rows.size(),
                              reference.rows.size(), comparison.largest));
}

Finding against_paper(const std::string& name, const Table& fresh, const Table& paper,
                      const Table& reference) {
    Row now = fresh.settings();
    Row full = reference.settings();
    if (!now.contains("states") || !full.contains("states")) {
        return {Outcome::failed, "the settings line is missing"};
    }
    if (!includes_all(now["blocks"], full["blocks"]) ||
        !includes_all(now["iterations"], full["iterations"])) {
        return {Outcome::not_applicable, "some of the paper's cells were not asked for"};
    }
    if (name == "swm_cost") {
        const double largest = fit_of(fresh, "relative_runs", paper).largest;
        return judged(largest <= table3_limit,
                      fmt::format("ratios of forecasts, not of times, within {:.4f} (limit {})",
                                  largest, table3_limit));
    }
    const double rms = fit_of(fresh, "regi", paper).rms;
    const double limit = name == "l96_regi" ? table1_rms_limit : table2_rms_limit;
    if (std::stoul(now["states"]) < std::stoul(full["states"]) && !std::isnan(rms)) {
        return {Outcome::not_applicable,
                fmt::format("RMS {:.3f} from {} states; the limit of {} is for {} or more", rms,
                            now["states"], limit, full["states"])};
    }
    return judged(rms <= limit, fmt::format("RMS {:.3f} (limit {})", rms, limit));
}

Finding against_goals(const Table& fresh, const Table& reference) {
    const std::size_t met = fresh.where({{"met", "yes"}}).rows.size();
    const std::size_t missed = fresh.where({{"met", "no"}}).rows.size();
    const std::string count = fmt::format("{} of {} goals met", met, met + missed);
    if (missed == 0) {
        return judged(met > 0, count);
    }
    if (fresh.provenance("settings") != reference.provenance("settings")) {
        return {Outcome::not_applicable, count + ", but the stored figures have other settings"};
    }
    for (const Row& row : fresh.where({{"met", "no"}}).rows) {
        if (const std::string fault = setback(row, reference); !fault.empty()) {
            return {Outcome::failed,
                    fmt::format("{}; {}: {}", count, cell_name(key_of(row, key_columns(reference))),
                                fault)};
        }
    }
    return {Outcome::passed, fmt::format("{}; the other {} no worse than stored", count, missed)};
}

} // namespace wingbeat::reproduce
