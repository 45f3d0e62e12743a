#include "common/settings.hpp"

#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <charconv>
#include <fmt/ranges.h>

namespace wingbeat::reproduce {
namespace {

constexpr std::string_view usage =
    "options: --states N  --seed S  --blocks 1,2,4  --iterations 1,5,10  --threads N\n"
    "         --setup paper|physical  --output DIR (build/results)  --stored DIR (results)\n"
    "         --part N (one part of a slow table)  --tables NAME,NAME  --only paper|goals (for "
    "check)";

std::size_t whole_number(const std::string& option, const std::string& text, std::size_t least) {
    std::size_t value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    internal::require(error == std::errc() && *end == '\0' && value >= least,
                      "{} takes whole numbers from {}, not '{}'", option, least, text);
    return value;
}

Counts ascending_counts(const std::string& option, std::string text) {
    std::ranges::replace(text, ' ', ',');
    Counts counts;
    for (const std::string& part : split(text, ',')) {
        if (!part.empty() || counts.empty()) {
            counts.push_back(whole_number(option, part, 1));
        }
    }
    std::ranges::sort(counts);
    counts.erase(std::unique(counts.begin(), counts.end()), counts.end());
    return counts;
}

void set_option(Settings& settings, const std::string& option, const std::string& value) {
    if (option == "--states") {
        settings.states = whole_number(option, value, 2); // A standard error needs two.
    } else if (option == "--seed") {
        settings.seed = whole_number(option, value, 0);
    } else if (option == "--threads") {
        settings.threads = whole_number(option, value, 1);
    } else if (option == "--blocks") {
        settings.blocks = settings.blocks.empty() ? Counts{} : ascending_counts(option, value);
    } else if (option == "--iterations") {
        settings.iterations =
            settings.iterations.empty() ? Counts{} : ascending_counts(option, value);
    } else if (option == "--part") {
        settings.part = whole_number(option, value, 0);
    } else if (option == "--setup") {
        settings.setup = value;
    } else if (option == "--tables") {
        settings.tables = split(value, ',');
    } else if (option == "--only") {
        internal::require(value == "paper" || value == "goals",
                          "--only takes paper or goals, not '{}'", value);
        settings.only = value;
    } else if (option == "--output") {
        settings.output = value;
    } else if (option == "--stored") {
        settings.stored = value;
    } else {
        internal::reject("there is no option {}\n{}", option, usage);
    }
}

} // namespace

Table Settings::table(const std::string& title, std::vector<std::string> columns) const {
    std::string text = fmt::format("settings: states={} seed={}", states, seed);
    if (!blocks.empty()) {
        text += fmt::format(" blocks={} iterations={}", fmt::join(blocks, ","),
                            fmt::join(iterations, ","));
    }
    Table table{std::move(columns), {title, text}};
    if (part) {
        table.comments.push_back(fmt::format("part: {}", *part));
    }
    return table;
}

int run_program(int argc, char** argv, Settings defaults,
                const std::function<int(const Settings&)>& work) {
    try {
        for (int index = 1; index < argc; index += 2) {
            if (argv[index] == std::string_view("--help")) {
                fmt::print("{}\n", usage);
                return 0;
            }
            internal::require(index + 1 < argc, "{} needs a value\n{}", argv[index], usage);
            set_option(defaults, argv[index], argv[index + 1]);
        }
        return work(defaults);
    } catch (const std::exception& error) {
        fmt::print(stderr, "{}: {}\n", Path(argv[0]).filename().string(), error.what());
        return 2;
    }
}

} // namespace wingbeat::reproduce
