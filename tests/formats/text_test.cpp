#include "formats/companions.hpp"
#include "scratch.hpp"

namespace wingbeat::test {
namespace {

using Text = Scratch;

std::string utf16(const std::string& text, bool big_endian) {
    std::string bytes = big_endian ? "\xfe\xff" : "\xff\xfe";
    for (const char letter : text) {
        bytes += big_endian ? std::string{'\0', letter} : std::string{letter, '\0'};
    }
    return bytes;
}

TEST_F(Text, EveryFormOfAGridGivesTheSameValuesAndSurvivesRewriting) {
    const std::string clean = "1.5 -2 300\n0.25 5 6\n";
    for (const std::string& form : std::vector<std::string>{
             clean, "1.5\t-2\t300\r\n0.25\t5\t6", "1.5,-2,300\r0.25,5,6\r",
             "  1.5 ,  -2,300,\n\n,,\n.25, +5., 6,\n", "1,5;-2;3,0E2\n0,25;5;6\n",
             "1,5\t-2\t300\n0,25\t5\t6\n", "1.5;-2;300;\n0.25;5;6;\n",
             "1.5 \u22122 300\n0.25 5 6\n", "\"1.5\",\"-2\",\"300\"\n\"0.25\",\"5\",\"6\"\n",
             "0.15D+01 -0.2d1 0.3+003\n2.5E-1 5 6\n",
             "Analysis of 2024-01-01, cycle 6\n\nu1,u2,u3\n1.5,-2,300\n0.25,5,6\n",
             "# 1 2 3\n1.5 -2 300 # north\n% note\n! note\n// note\n0.25 5 6\n",
             "temp\xe9rature\n" + clean, "\xef\xbb\xbf" + clean, utf16(clean, false),
             utf16(clean, true), utf16(clean, false).substr(2)}) {
        const io::StateFile state(file(form));
        EXPECT_EQ(state.data().values, io::Values({1.5, -2, 300, 0.25, 5, 6})) << form;
        EXPECT_EQ(state.shape(), io::Shape({2, 3})) << form;
        const io::Values awkward{1.0 / 3, 2, 1e-300, -4e22, 5, 0.1};
        state.write_state(directory / "copy", awkward);
        EXPECT_EQ(io::read_states(state, directory / "copy"), awkward) << form;
    }
}

TEST_F(Text, KeepsItsLayoutForTheModel) {
    for (const std::string form :
         {"x\n1.5\n2.0\n", "1.5,2.0\n", "a;b\n1,5;2,0\n", "1,5;\n2,0;\n", "1.5\t2.0\n"}) {
        const io::StateFile state(file(form));
        EXPECT_EQ(state.shape(), io::Shape{2}) << form;
        state.write_state(directory / "copy", state.data().values);
        EXPECT_EQ(io::read_file(directory / "copy"), form);
    }
}

TEST_F(Text, TheColumnNumberOfPandasIsNoValue) {
    EXPECT_THROW(io::StateFile(file("0\n1.25\n2.0\n", "series.csv")), std::invalid_argument);
    EXPECT_EQ(io::StateFile(file("0\n1.25\n2.0\n", "sine.txt")).size(), 3);
}

TEST_F(Text, NamesTheLineAndTheCauseOfAnyDoubt) {
    for (const auto& example : std::vector<std::pair<std::string, std::string>>{
             {"1,5\n2,25\n", "line 1: its comma is ambiguous"},
             {"1,000 2,500\n", "line 1: its comma is ambiguous"},
             {"1,5;2.5\n", "line 1: the file mixes decimal points and decimal commas"},
             {"1.000,5;2\n", "line 1: '1.000,5' is not a number"},
             {"1.5 2\n\n3.5\n", "line 3: it has 1 values, but line 1 has 2"},
             {"1.5,,2\n", "line 1: a value is missing"},
             {"1.O\n2.0\n", "line 1: '1.O' is not a number"},
             {"NA\n2.0\n", "line 1: 'NA' is not a number"},
             {"1.5\n#DIV/0!\n2.0\n", "line 2: '#DIV/0!' is not a number"},
             {"#N/A,1.5\n2.0,3\n", "line 1: '#N/A' is not a number"},
             {"1.5 K\n2.0\n", "line 1: it mixes words and numbers"},
             {"1.5\nend\n", "line 2: 'end' is not a number"},
             {"x 2.5 3.5\n1.5 2.5 3.5\n", "line 1: it mixes words and numbers"},
             {"3\n1.5\n2.5\n3.5\n", "line 1: it looks like a count"},
             {"0,1\n1.5,2.5\n", "line 1: it looks like a count or like column numbers"},
             {",x\n0,1.5\n1,2.5\n2,3.5\n", "line 2: the first column looks like row numbers"},
             {"# nothing\n", "holds no numbers"},
             {"", "is empty"},
             {std::string("1.5\n\0\0\0", 7), "is binary"}}) {
        EXPECT_THAT(
            [&] { return io::StateFile(file(example.first)); },
            testing::ThrowsMessage<std::invalid_argument>(testing::HasSubstr(example.second)))
            << example.first;
    }
}

} // namespace
} // namespace wingbeat::test
