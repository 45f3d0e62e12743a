// CLI11 reads the command line, and only this file includes it.
#include "cli/commands.hpp"

#include <CLI/CLI.hpp>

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
    const auto read_all = [read](const Names& texts) { for_each(texts, read); };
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
        for_each(option.needed, [=](const auto& other) { added->needs(other); });
        for_each(option.excluded, [=](const auto& other) { added->excludes(other); });
    }
    std::ranges::reverse(words);
    try {
        app.parse(words);
    } catch (const CLI::ParseError& error) {
        reject("{}\nRun with --help for more information.", error.what());
    }
}

} // namespace

std::shared_ptr<Command> parse(const std::vector<CommandEntry>& commands, Names words, bool quiet) {
    const auto has = [&](const char* word) { return contains(words, word); };
    const bool wants_help = has("-h") || has("--help") || has("--help-all");
    const auto show = [quiet](const std::string& text) {
        fmt::print("{}", quiet ? "" : text);
        return nullptr;
    };
    const std::string first = words.empty() ? "" : words.front();
    auto entry = std::ranges::find(commands, first, &CommandEntry::name);
    if (entry == commands.end()) {
        require(wants_help || has("--version"), "{}\n\n{}",
                words.empty() ? "name a command" : "there is no command '" + first + "'",
                help_of(commands));
        return show(wants_help ? help_of(commands) : "wingbeat " WINGBEAT_VERSION "\n");
    }
    Path config;
    std::deque<Parser> parsers;
    Parser any_form;
    std::string help;
    for (auto form = entry; form != commands.end() && form->name == first; ++form) {
        Parser& parser = parsers.emplace_back();
        form->command->declare(parser);
        parser.path("--config", config, "Further options, from a TOML file").common();
        append(any_form.options, parser.options);
        help += (help.empty() ? "" : "\n") + help_of(*form, parser, has("--help-all"));
    }
    if (wants_help) {
        return show(help);
    }
    Names names;
    for_each(commands, [&](const CommandEntry& command) { add_once(names, command.name); });
    Names warnings;
    words = with_config({words.begin() + 1, words.end()}, any_form, first, names, warnings);
    for_each(quiet ? Names() : warnings, warn);
    const bool further = parsers.size() > 1 && any_of(words, [&](const std::string& word) {
                             return contains(entry[1].selected_by, word.substr(0, word.find('=')));
                         });
    entry += further ? 1 : 0;
    entry->command->option_warnings = warnings;
    read_options(parsers.at(further ? 1 : 0), std::move(words));
    return entry->command;
}

} // namespace wingbeat::cli
