#include "cli/commands.hpp"

namespace wingbeat::cli {
namespace {

constexpr std::size_t label_width = 30;
constexpr std::size_t line_width = 100;

constexpr const char* overview = R"(
Examples:
  wingbeat forecast --model lorenz96 --spin-up --output state.npy
  wingbeat perturb state.npy --model lorenz96 --time 0.2 --amplitude 0.015 --runs 24 -o fast.npy
  wingbeat ensemble state.npy fast.npy --output members

wingbeat COMMAND --help gives the options, and wingbeat --version the version.
Exit status: 0; 1 if the model failed; 2 for bad usage or input.
)";

std::string row(const std::string& label, const std::string& text) {
    return label.size() + 3 < label_width
               ? fmt::format("  {:{}}{}\n", label, label_width - 2, text)
               : fmt::format("  {}\n{:{}}{}\n", label, "", label_width, text);
}

bool positional(const Option& option) { return !option.name.starts_with('-'); }

std::string explained(const Option& option) {
    return row(positional(option) ? option.name : option.name + ' ' + option.form, option.help);
}

std::string named(const std::string& group, const std::deque<Option>& options) {
    Names lines{""};
    for (const Option& option : options) {
        if (label_width + lines.back().size() + option.name.size() >= line_width) {
            lines.emplace_back();
        }
        lines.back() += (lines.back().empty() ? "" : " ") + option.long_name();
    }
    return row(group, joined(lines, '\n' + std::string(label_width, ' ')));
}

} // namespace

std::string help_of(const std::vector<CommandEntry>& commands) {
    std::string text = "Fast-growing perturbations for ensemble forecasts, from forecasts alone.\n"
                       "Usage: wingbeat COMMAND [OPTIONS]\n\n";
    for (const CommandEntry& command : commands) {
        text += fmt::format("  {:13}{}\n", command.name, command.purpose);
    }
    return text + overview;
}

std::string help_of(const CommandEntry& command, const Parser& parser, bool all) {
    constexpr std::size_t few = 20;
    std::string usage;
    std::string text;
    Names groups; // Of the further options.
    for (const Option& option : parser.options) {
        if (positional(option)) {
            const std::string word = option.name.substr(0, option.name.find(',')) +
                                     (option.takes == Option::Takes::words ? "..." : "");
            usage += option.is_required ? ' ' + word : " [" + word + ']';
        }
        text += option.is_common ? explained(option) : "";
        option.is_common ? void() : add_once(groups, option.group);
    }
    all = all || parser.options.size() < few;
    text += all ? "" : "\nFurther options, which --help-all explains:\n";
    for (const std::string& group : groups) {
        const auto options = filtered(
            parser.options, [&](auto& one) { return !one.is_common && one.group == group; });
        text += all ? '\n' + group + ":\n" + joined(mapped(options, explained), "")
                    : named(group, options);
    }
    return fmt::format("{}.\nUsage: wingbeat {}{} [OPTIONS]\n\n{}\nExamples:\n{}\n",
                       command.purpose, command.name, usage, text, parser.examples);
}

} // namespace wingbeat::cli
