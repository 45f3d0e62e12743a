#include "verdicts/checks.hpp"

#include <gmock/gmock.h>

namespace wingbeat::reproduce {
namespace {

using testing::HasSubstr;

Table stored(const std::string& kind, const std::string& name) {
    return Table::read(Path(WINGBEAT_RESULTS) / kind / (name + ".csv"));
}

Table shifted(Table table, const std::string& column, double offset, std::size_t rows = 1) {
    for (std::size_t row = 0; row < std::min(rows, table.rows.size()); ++row) {
        table.rows[row][column] = std::to_string(table.rows[row].number(column) + offset);
    }
    return table;
}

Table made_with(Table table, const std::string& from, const std::string& to) {
    table.comments[1].replace(table.comments[1].find(from), from.size(), to);
    return table;
}

TEST(ReferenceCheck, CatchesAnAlteredCell) {
    const Table reference = stored("reference", "l96_regi");
    EXPECT_EQ(against_reference(shifted(reference, "regi", 0.0019), reference).outcome,
              Outcome::passed);
    const Finding finding = against_reference(shifted(reference, "regi", -0.0021), reference);
    EXPECT_EQ(finding.outcome, Outcome::failed);
    EXPECT_THAT(finding.summary, HasSubstr("block=1 iterations=1 start=random: regi"));
}

TEST(ReferenceCheck, FailsOnAMissingOrRepeatedRowOrANan) {
    const Table reference = stored("reference", "swm_regi");
    Table table = reference;
    table.rows.pop_back();
    EXPECT_THAT(against_reference(table, reference).summary, HasSubstr("the row is missing"));
    table.rows.insert(table.rows.end(), 2, reference.rows.back());
    EXPECT_EQ(against_reference(table, reference).outcome, Outcome::failed);
    table = shifted(reference, "regi", NAN);
    EXPECT_EQ(against_reference(table, reference).outcome, Outcome::failed);
    EXPECT_EQ(against_reference(table, table).outcome, Outcome::failed);
}

TEST(ReferenceCheck, CatchesAChangedVerdict) {
    const Table reference = stored("reference", "claims");
    Table table = reference;
    table.rows.front()["verdict"] = "not computed";
    EXPECT_EQ(against_reference(table, reference).outcome, Outcome::failed);
}

TEST(ReferenceCheck, AllowsTimesAWideBand) {
    const Table reference = stored("reference", "swm_cost");
    const double time = reference.rows.front().number("relative_time");
    EXPECT_EQ(against_reference(shifted(reference, "relative_time", 6 * time), reference).outcome,
              Outcome::passed);
    EXPECT_EQ(against_reference(shifted(reference, "relative_time", 8 * time), reference).outcome,
              Outcome::failed);
}

TEST(ReferenceCheck, AllowsOnlyLearningAWiderBand) {
    const auto outcome = [](const char* method, double offset) {
        const Table rows = stored("reference", "comparison").where({{"method", method}});
        return against_reference(shifted(rows, "share", offset), rows).outcome;
    };
    EXPECT_EQ(outcome("learned", 0.02), Outcome::passed);
    EXPECT_EQ(outcome("learned", 0.04), Outcome::failed);
    EXPECT_EQ(outcome("local", 0.02), Outcome::failed);
}

TEST(ReferenceCheck, SaysWhyItDoesNotApplyToOtherSettings) {
    const Table reference = stored("reference", "l96_regi");
    const Finding finding = against_reference(made_with(reference, "seed=0", "seed=7"), reference);
    EXPECT_EQ(finding.outcome, Outcome::not_applicable);
    EXPECT_THAT(finding.summary, HasSubstr("seed=7"));
}

TEST(ReferenceCheck, LetsASampleLackRowsButNothingElse) {
    const Table reference = stored("reference", "choices");
    Table sample = reference;
    sample.rows.resize(1);
    EXPECT_EQ(against_reference(sample, reference).outcome, Outcome::failed);
    sample.comments.emplace_back("part: 0");
    EXPECT_EQ(against_reference(sample, reference).outcome, Outcome::passed);
    EXPECT_EQ(against_reference(shifted(sample, "rms", 0.01), reference).outcome, Outcome::failed);
    sample.rows.front()["choice"] = "unknown";
    EXPECT_EQ(against_reference(sample, reference).outcome, Outcome::failed);
    sample.rows.clear();
    EXPECT_EQ(against_reference(sample, reference).outcome, Outcome::failed);
}

TEST(ReferenceCheck, ObeysTheKeysAndTolerancesThatATableDeclares) {
    Table reference{{"lead", "error"}, {"Errors", "settings: states=2 seed=0"}};
    reference.add(1, 0.5);
    reference.add(2, 0.7);
    EXPECT_THAT(against_reference(reference, reference).summary, HasSubstr("two rows"));
    reference.comments.emplace_back("keys: lead");
    EXPECT_EQ(against_reference(reference, reference).outcome, Outcome::passed);
    const auto outcome = [&](double offset) {
        return against_reference(shifted(reference, "error", offset), reference).outcome;
    };
    EXPECT_EQ(outcome(0.009), Outcome::failed);
    reference.comments.emplace_back("tolerance: 0.01");
    EXPECT_EQ(outcome(0.009), Outcome::passed);
    EXPECT_EQ(outcome(0.011), Outcome::failed);
    reference.columns.emplace_back("tolerance");
    reference.rows[0]["tolerance"] = "0.1";
    reference.rows[1]["tolerance"] = "";
    EXPECT_EQ(outcome(0.09), Outcome::passed);
    EXPECT_EQ(outcome(0.11), Outcome::failed);
}

TEST(GoalCheck, FailsOnALostGoal) {
    const Table reference = stored("reference", "seeds");
    Table table = reference;
    EXPECT_EQ(against_goals(table, reference).outcome, Outcome::passed);
    table.rows.back()["met"] = "no";
    EXPECT_EQ(against_goals(table, reference).outcome, Outcome::failed);
    EXPECT_EQ(against_goals(made_with(table, "seed=0", "seed=7"), reference).outcome,
              Outcome::not_applicable);
    table.rows.clear();
    EXPECT_EQ(against_goals(table, reference).outcome, Outcome::failed);
}

TEST(GoalCheck, HoldsAMissedGoalToItsStoredFigure) {
    Table reference{{"runs", "share", "met"}, {"Shares", "settings: states=2 seed=0"}};
    reference.add(8, 0.5, "no");
    const auto outcome = [&](double offset) {
        return against_goals(shifted(reference, "share", offset), reference).outcome;
    };
    EXPECT_EQ(outcome(0.1), Outcome::passed);
    EXPECT_EQ(outcome(-0.001), Outcome::passed);
    EXPECT_EQ(outcome(-0.01), Outcome::failed);
    EXPECT_EQ(outcome(NAN), Outcome::failed);
    reference.comments.emplace_back("goal: share lower");
    EXPECT_EQ(outcome(0.1), Outcome::failed);
    EXPECT_EQ(outcome(-0.01), Outcome::passed);
}

TEST(PaperCheck, JudgesAnySeedButNotASmallerSample) {
    for (const auto& [name, column] : {std::pair("l96_regi", "regi"), std::pair("swm_regi", "regi"),
                                       std::pair("swm_cost", "relative_runs")}) {
        const Table ours = stored("reference", name);
        const Table paper = stored("paper", name);
        const Table biased = made_with(shifted(ours, column, 0.1, 100), "seed=0", "seed=7");
        EXPECT_EQ(against_paper(name, ours, paper, ours).outcome, Outcome::passed);
        EXPECT_EQ(against_paper(name, biased, paper, ours).outcome, Outcome::failed);
        EXPECT_EQ(against_paper(name, shifted(ours, column, NAN), paper, ours).outcome,
                  Outcome::failed);
        EXPECT_EQ(against_paper(name, made_with(ours, "blocks=1,", "blocks="), paper, ours).outcome,
                  Outcome::not_applicable);
    }
    const Table ours = stored("reference", "l96_regi");
    EXPECT_EQ(against_paper("l96_regi", made_with(ours, "states=500", "states=20"),
                            stored("paper", "l96_regi"), ours)
                  .outcome,
              Outcome::not_applicable);
}

} // namespace
} // namespace wingbeat::reproduce
