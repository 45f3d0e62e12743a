#include "verdicts/terminal.hpp"

#include "common/fit.hpp"

#include <fmt/ranges.h>

namespace wingbeat::reproduce {
namespace {

/// A line for each count of iterations, and a column for each block size.
std::string aligned_grid(const Table& ours, const std::string& column, const Table& paper,
                         int digits, const std::string& label) {
    const int width = 2 * digits + 7;
    std::string text = fmt::format("  {:<18}", label);
    for (const std::string& block : ours.distinct("block")) {
        text += fmt::format("{:>{}}", "block " + block, width);
    }
    for (const std::string& iterations : ours.distinct("iterations")) {
        text += fmt::format("\n  {:>4} {:<13}", iterations,
                            iterations == "1" ? "iteration" : "iterations");
        for (const Row& row : ours.where({{"iterations", iterations}}).rows) {
            const double theirs = printed(row, paper);
            text += fmt::format("{:>{}.{}f}/{:<{}}", row.number(column), digits + 4, digits,
                                std::isnan(theirs) ? "-" : fmt::format("{:.{}f}", theirs, digits),
                                digits + 2);
        }
    }
    return text + '\n';
}

std::string regi_grids(const Tables& tables, const std::string& name) {
    const Table ours = tables(name);
    std::string text;
    for (const std::string& start : ours.distinct("start")) {
        text += aligned_grid(ours.where({{"start", start}}), "regi", tables("paper/" + name), 2,
                             start + " starts");
    }
    return text;
}

} // namespace

std::string tables_beside_the_paper(const Tables& tables) {
    return fmt::format(
        "Each cell below is ours/the paper's.\n\n"
        "Table 1. Growth of the paper's method over the best growth (REGI), in Lorenz-96\n{}\n"
        "Table 2. The same in shallow water\n{}\n"
        "Table 3. Its time over that of the full matrix, in shallow water\n{}",
        regi_grids(tables, "l96_regi"), regi_grids(tables, "swm_regi"),
        aligned_grid(tables("swm_cost"), "relative_time", tables("paper/swm_cost"), 3, ""));
}

std::string claims_in_short(const Table& claims) {
    std::vector<std::string> counts;
    for (const auto& [verdict, words] : {std::pair("confirmed", "confirmed"),
                                         {"partly", "partly confirmed"},
                                         {"not confirmed", "not confirmed"},
                                         {"no verdict", "with no threshold to test"},
                                         {"not computed", "not computed"}}) {
        if (const std::size_t count = claims.where({{"verdict", verdict}}).rows.size()) {
            counts.push_back(fmt::format("{} {}", count, words));
        }
    }
    return fmt::format("{} claims in the text: {}.", claims.rows.size(), fmt::join(counts, ", "));
}

} // namespace wingbeat::reproduce
