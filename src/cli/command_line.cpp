#include "cli/command_line.hpp"

#include "cli/config.hpp"
#include "cli/help.hpp"
#include "wingbeat/support/require.hpp"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

namespace wingbeat::cli {
namespace {

void add_to(CLI::App& app, const Option& option) {
    const auto read = [&option](const std::string& text) {
        try {
            option.read(text);
        } catch (const std::invalid_argument& error) {
            throw CLI::ValidationError(option.long_name(), error.what());
        }
    };
    const auto read_all = [read](const Names& texts) { std::ranges::for_each(texts, read); };
    using Takes = Option::Takes;
    CLI::Option* added =
        option.takes == Takes::nothing ? app.add_flag_callback(option.name, [read] { read(""); })
        : option.takes == Takes::one   ? app.add_option_function<std::string>(option.name, read)
                                       : app.add_option_function<Names>(option.name, read_all);
    if (option.takes == Takes::many || option.takes == Takes::list) {
        added->delimiter(option.takes == Takes::list ? ',' : '\0')->allow_extra_args(false);
    }
    added->required(option.is_required)->type_name(option.form);
}

void read_options(const Parser& parser, Names words) {
    CLI::App app;
    app.set_help_flag();
    for (const Option& option : parser.options) {
        add_to(app, option);
    }
    for (const Option& option : parser.options) {
        CLI::Option* added = app.get_option(option.long_name());
        std::ranges::for_each(option.needed, [=](const auto& other) { added->needs(other); });
        std::ranges::for_each(option.excluded, [=](const auto& other) { added->excludes(other); });
    }
    std::ranges::reverse(words);
    try {
        app.parse(words);
    } catch (const CLI::ParseError& error) {
        internal::reject("{}\nRun with --help for more information.", error.what());
    }
}

} // namespace

std::shared_ptr<Command> parse(const std::vector<CommandEntry>& commands, Names words, bool quiet) {
    const auto has = [&](const char* word) { return std::ranges::count(words, word) > 0; };
    const bool wants_help = has("-h") || has("--help") || has("--help-all");
    const auto show = [quiet](const std::string& text) {
        fmt::print("{}", quiet ? "" : text);
        return nullptr;
    };
    const std::string first = words.empty() ? "" : words.front();
    const auto entry = std::ranges::find(commands, first, &CommandEntry::name);
    if (entry == commands.end()) {
        internal::require(wants_help || has("--version"), "{}\n\n{}",
                          words.empty() ? "name a command" : "there is no command '" + first + "'",
                          help_of(commands));
        return show(wants_help ? help_of(commands) : "wingbeat " WINGBEAT_VERSION "\n");
    }
    Parser parser;
    entry->command->declare(parser);
    Path config;
    parser.path("--config", config, "Further options, from a TOML file").common();
    if (wants_help) {
        return show(help_of(*entry, parser, has("--help-all")));
    }
    words.erase(words.begin());
    Names names(commands.size());
    std::ranges::transform(commands, names.begin(), &CommandEntry::name);
    Names& warnings = entry->command->option_warnings;
    words = with_config(std::move(words), parser, first, names, warnings);
    for (const std::string& warning : quiet ? Names() : warnings) {
        fmt::print(stderr, "wingbeat: warning: {}\n", warning);
    }
    read_options(parser, std::move(words));
    return entry->command;
}

} // namespace wingbeat::cli
