// Each verdict has to change when the data behind it do.
#include "common/fit.hpp"
#include "verdicts/pages/pages.hpp"

#include <gmock/gmock.h>

namespace wingbeat::reproduce {
namespace {

Table stored_table(const std::string& name) {
    static std::map<std::string, Table> read;
    if (!read.contains(name)) {
        const char* folder = name.starts_with("paper/") ? "." : "reference";
        read[name] = Table::read(Path(WINGBEAT_RESULTS) / folder / (name + ".csv"));
    }
    return read.at(name);
}

/// Sets a column in the rows that have the fields of `key`.
struct Edit {
    std::string table;
    Row key;
    std::string column;
    std::string value;
};

Tables edited(const Edit& edit) {
    Table changed = stored_table(edit.table);
    for (Row& row : changed.rows) {
        if (std::ranges::includes(row, edit.key)) {
            row.at(edit.column) = edit.value;
        }
    }
    return [changed, name = edit.table](const std::string& wanted) {
        return wanted == name ? changed : stored_table(wanted);
    };
}

Edit diagnosed(const char* name, const char* value, const char* column = "value") {
    return {"diagnostics", {{"name", name}}, column, value};
}

struct Fault {
    std::string claim;
    Edit edit;
    std::string verdict;
};

std::vector<Fault> faults() {
    const Row eim{{"start", "eim"}};
    return {
        {"non-normality", diagnosed("non_normality", "0.07"), "partly"},
        {"non-normality", diagnosed("non_normality", "0.11"), "not confirmed"},
        {"over 0.8", diagnosed("h_norm_square_chord_3x4", "0.81"), "partly"},
        {"over 0.8", {"diagnostics", {}, "value", "0.81"}, "confirmed"},
        {"chaotic", diagnosed("lyapunov_exponent", "-0.1"), "not confirmed"},
        {"chaotic", diagnosed("lyapunov_exponent", "nan"), "not computed"},
        {"peaks within", {"l96_megr", {{"time", "1"}}, "megr", "99"}, "not confirmed"},
        {"shrinks", {"l96_megr", cell("random", 1, 1), "megr", "0.1"}, "not confirmed"},
        {"fully recovered", {"l96_regi", cell("chord", 5, 10), "regi", "0.98"}, "partly"},
        {"fully recovered", {"l96_regi", cell("chord", 4, 10), "regi", "1"}, "partly"},
        {"REGI 0.85", {"l96_regi", cell("chord", 5, 5), "regi", "0.82"}, "partly"},
        {"Chords do better", {"swm_regi", {{"start", "chord"}}, "regi", "0"}, "partly"},
        {"sometimes falls", {"swm_regi", {{"start", "random"}}, "regi", "0.5"}, "confirmed"},
        {"sometimes falls", {"swm_regi", {{"start", "chord"}}, "regi", "0.5"}, "not confirmed"},
        {"reaches REGI 0.75", {"swm_regi", {}, "regi", "0.75"}, "confirmed"},
        {"reaches REGI 0.75", {"swm_regi", cell("chord", 4, 10), "regi", "0.75"}, "partly"},
        {"damped", {"swm_megr", eim, "megr", "0"}, "not confirmed"},
        {"damped", {"swm_megr", {{"time", "1.96"}}, "megr", "9"}, "not confirmed"},
        {"in the corners", diagnosed("corner_weight_eim", "0.4", "least"), "not confirmed"},
        {"1587", diagnosed("unknowns", "1323"), "not confirmed"},
        {"total energy", diagnosed("kinetic_energy_counted", "1"), "confirmed"},
        {"Euclidean", {"swm_euclidean_regi", cell("chord", 4, 3), "regi", "-9"}, "partly"},
        {"block x iterations", {"swm_cost", {{"block", "4"}}, "runs", "5000"}, "partly"},
        {"several orders", {"swm_cost", {}, "relative_runs", "0.02"}, "not confirmed"},
        {"larger systems", {"scaling", {}, "advantage", "3"}, "not confirmed"},
        {"larger systems", {"scaling", {}, "reached", "no"}, "not confirmed"},
    };
}

TEST(Claims, TheStoredVerdictsFollowFromTheStoredTables) {
    EXPECT_EQ(judge_claims(stored_table).rows, stored_table("claims").rows);
}

TEST(Claims, EveryVerdictAnswersToItsData) {
    Table untested = stored_table("claims").filtered(
        [](const Row& row) { return row.text("verdict") != "no verdict"; });
    for (const Fault& fault : faults()) {
        const auto names = [&](const Row& row) {
            return row.text("claim").find(fault.claim) != std::string::npos;
        };
        const Table now = judge_claims(edited(fault.edit)).filtered(names);
        ASSERT_EQ(now.rows.size(), 1) << fault.claim;
        EXPECT_EQ(now.rows[0].text("verdict"), fault.verdict) << fault.claim;
        EXPECT_NE(now.distinct("cases"), stored_table("claims").filtered(names).distinct("cases"))
            << fault.claim;
        std::erase_if(untested.rows, names);
    }
    EXPECT_THAT(untested.distinct("claim"), testing::IsEmpty());
}

TEST(Pages, TheSummaryShowsABias) {
    const Parts parts = paper_parts(edited({"swm_regi", {{"start", "chord"}}, "regi", "1"}));
    EXPECT_THAT(parts.at("table2_chord_bias"), testing::StartsWith("48 of 48 chord cells"));
}

TEST(Pages, APlaceholderHasToNameSomething) {
    EXPECT_EQ(filled("{a} {paper/swm_regi:regi:start=chord,block=4,iterations=10}.", {{"a", "b"}},
                     stored_table),
              "b 0.69.");
    for (const char* text : {"{b}", "{a", "{swm_regi:regi:block=4}", "{swm_regi:regi:block=3}"}) {
        EXPECT_THROW(filled(text, {{"a", "b"}}, stored_table), std::invalid_argument) << text;
    }
}

TEST(Pages, ShowChosenRowsAndColumnsOfATable) {
    EXPECT_EQ(filled("{table:paper/swm_regi:start,regi:block=4,iterations=10,start=chord}", {},
                     stored_table),
              "| start | regi |\n| --- | --- |\n| chord | 0.69 |");
    EXPECT_EQ(filled("{grid:paper/swm_regi:start:block:regi:block=4,iterations=10,start=chord}", {},
                     stored_table),
              "| start | block 4 |\n| --- | --- |\n| chord | 0.69 |");
    EXPECT_THROW(filled("{table:swm_regi:regi:block=3}", {}, stored_table), std::invalid_argument);
}

TEST(Halves, ShareNoCellAndAlternate) {
    const Table paper = stored_table("paper/swm_regi");
    const Table chosen = half_of(paper, Half::chosen_on);
    EXPECT_EQ(chosen.rows.size(), 48);
    EXPECT_EQ(half_of(paper, Half::held_out).rows.size(), 48);
    EXPECT_EQ(chosen.where(cell("random", 1, 1)).rows.size(), 1);
    for (const Row& neighbour : {cell("chord", 1, 1), cell("random", 2, 1), cell("random", 1, 2)}) {
        EXPECT_TRUE(chosen.where(neighbour).rows.empty());
    }
}

} // namespace
} // namespace wingbeat::reproduce
