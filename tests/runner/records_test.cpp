// A program's output at several times, and its adjoint, as the library gets them.
#include "runner/forecaster.hpp"
#include "runner/interrupt.hpp"
#include "runner/work_directory.hpp"
#include "scratch.hpp"
#include "wingbeat/errors.hpp"
#include "wingbeat/problem.hpp"

#include <fmt/format.h>

namespace wingbeat::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

/// `at T FILE` prints the state times T.
class Programs : public Scratch {
  protected:
    Programs() { current_path(directory); }
    ~Programs() override { current_path(home); }

    Problem problem_of(io::ProgramOptions options, const std::string& adjoint = "") {
        const std::string start = fmt::format(
            R"(echo $WINGBEAT_RUN >>{}/calls; at() {{ awk "{{print $1 * \$1}}" $2; }}; )",
            directory.string());
        options.command = start + options.command;
        options.workdir = "work";
        io::Forecasters forecasters = io::outside_program(state, options);
        if (!adjoint.empty()) {
            options.command = start + adjoint;
            forecasters.adjoint = io::outside_adjoint(state, options);
        }
        Problem problem{.state = state.data().values};
        io::connect(problem, forecasters, times,
                    [](const std::string& text) { ADD_FAILURE() << text; });
        return problem;
    }

    std::string calls() const {
        std::string text = exists(directory / "calls") ? io::read_file("calls") : "";
        remove(directory / "calls");
        std::ranges::replace(text, '\n', ' ');
        return text;
    }

    io::OutputTimes times;

    void expect_eleven_times(const io::ProgramOptions& options) {
        std::filesystem::remove_all("work/forecasts");
        for (const char* expected : {"1 2 ", ""}) { // The second time, from the work directory.
            const arma::cube records = problem_of(options).records(states);
            EXPECT_EQ(calls(), expected);
            for (arma::uword member = 0; member < 2; ++member) {
                const arma::mat wanted = states.col(member) * arma::regspace<arma::rowvec>(1, 11);
                EXPECT_TRUE(arma::approx_equal(records.slice(member), wanted, "absdiff", 0))
                    << options.command;
            }
        }
        EXPECT_EQ(arma::abs(problem_of(options).model(states) - 11 * states).max(), 0);
    }

    io::Path home = std::filesystem::current_path();
    io::StateFile state{file("1.5\n2.5\n4.5\n", "x.txt")};
    io::WorkDirectory work{directory / "work", {}};
    arma::mat states = {{1.5, 3}, {2.5, 7}, {4.5, 5}};
};

TEST_F(Programs, GiveEveryTimeInOneFileOrInMany) {
    for (const char* each_time :
         {"at $t {in} >>{out}; echo >>{out}", "at $t {in} >{out}.$t",
          "mkdir -p {out}; at $t {in} >{out}/exp1.$t",
          R"(mkdir -p {out}; at $t {in} >{out}/t$(awk "BEGIN {print $t / 4}").txt)"}) {
        expect_eleven_times({.command = fmt::format("for t in $(seq 11); do {}; done", each_time)});
    }
}

TEST_F(Programs, MayUseFixedNames) {
    io::write_file("history_12", "9\n9\n9\n"); // From a longer run by hand.
    expect_eleven_times({.command = "for t in $(seq 10); do at $t IN/a >history_$t; done; "
                                    "at 11 IN/a >b; cat b >IN/a",
                         .inputs = {"IN/a"},
                         .outputs = {"history_*", "IN/a"}});
    const Problem idle = problem_of({.command = ":", .inputs = {"x.txt"}, .outputs = {"x.txt"}});
    EXPECT_THAT([&] { idle.model(2 * states); },
                ThrowsMessage<ModelError>(HasSubstr("wrote no file 'x.txt'")));
}

TEST_F(Programs, FailIfTheyStopShortOfTheLastTime) {
    const Problem problem = problem_of(
        {.command =
             "for t in $(seq $((WINGBEAT_RUN == 2 ? 2 : 3))); do at $t {in} >{out}.$t; done"});
    EXPECT_THAT([&] { problem.model(states); },
                ThrowsMessage<ModelError>(HasSubstr("is 2, but the control has 3")));
    EXPECT_EQ(problem.records(states).n_cols, 3);
    EXPECT_EQ(calls(), "1 2 3 4 ");
}

TEST_F(Programs, AreNotRunForAnInputThatWasKeptUnderAnotherNumber) {
    const io::ProgramOptions options{.command = "at 2 {in} >{out}"};
    problem_of(options).model(arma::join_rows(states, 2 * states));
    EXPECT_EQ(calls(), "1 2 3 4 ");
    const arma::mat again =
        arma::join_rows(states.col(0), states.col(0), 2 * states, states.col(1));
    EXPECT_EQ(arma::abs(problem_of(options).model(again) - 2 * again).max(), 0);
    EXPECT_EQ(calls(), "2 "); // A second control measures noise.
}

TEST_F(Programs, KeepAdjointResultsApartFromForecasts) {
    const auto make = [&] {
        return problem_of({.command = "at 2 {in} >{out}"}, "at 3 {in} >{out}");
    };
    make().model(states);
    calls();
    for (const char* expected : {"1 2 ", ""}) {
        EXPECT_EQ(arma::abs(make().adjoint(states) - 3 * states).max(), 0);
        EXPECT_EQ(calls(), expected);
    }
    EXPECT_EQ(arma::abs(make().model(states) - 2 * states).max(), 0);
}

TEST_F(Programs, AreInterruptedAndDoNotFailIfASignalEndsThemAndUs) {
    const Problem problem =
        problem_of({.command = fmt::format("kill {} $$ # {{in}} {{out}}", getpid())});
    EXPECT_THROW(problem.model(states), io::Interrupted);
}

} // namespace
} // namespace wingbeat::test
