#include "cli/config.hpp"

#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <iomanip>
#include <sstream>

namespace wingbeat::cli {
namespace {

constexpr const char* blanks = " \t\r";

std::string trimmed(const std::string& text) {
    const std::size_t first = text.find_first_not_of(blanks);
    return first == std::string::npos
               ? ""
               : text.substr(first, text.find_last_not_of(blanks) + 1 - first);
}

/// Cuts `text` at each `separator` outside quotes, and drops a comment.
Names pieces_of(const std::string& text, char separator) {
    Names pieces{""};
    char quote = 0;
    for (std::size_t at = 0; at < text.size(); ++at) {
        const char letter = text[at];
        if (quote == 0 && letter == '#' &&
            (at == 0 || text[at - 1] == ' ' || text[at - 1] == '\t')) {
            break;
        }
        if (quote == 0 && letter == separator) {
            pieces.emplace_back();
            continue;
        }
        pieces.back() += letter;
        if (quote == '"' && letter == '\\' && at + 1 < text.size()) {
            pieces.back() += text[++at];
        } else if (letter == quote || (quote == 0 && (letter == '"' || letter == '\''))) {
            quote = quote == 0 ? letter : '\0';
        }
    }
    internal::require(quote == 0, "a quote is not closed");
    std::ranges::transform(pieces, pieces.begin(), trimmed);
    return pieces;
}

/// Only quotes around the whole value go: those within a command are for the shell.
std::string unquoted(const std::string& text) {
    if (!text.starts_with('"') && !text.starts_with('\'')) {
        return text;
    }
    std::istringstream stream(text);
    std::string inner;
    stream >> std::quoted(inner, text.front(), text.front() == '"' ? '\\' : '\0');
    return stream.peek() == EOF ? inner : text;
}

Names values_of(const std::string& text) {
    if (!text.starts_with('[') || !text.ends_with(']')) {
        return {unquoted(text)};
    }
    Names values = pieces_of(text.substr(1, text.size() - 2), ',');
    std::erase(values, "");
    std::ranges::transform(values, values.begin(), unquoted);
    return values;
}

bool typed(const Option& option, const Names& words) {
    return std::ranges::any_of(words, [&](const std::string& word) {
        return word.starts_with("--")
                   ? word.substr(0, word.find('=')) == option.long_name()
                   : word.starts_with('-') &&
                         option.name.find(word.substr(0, 2) + ',') != std::string::npos;
    });
}

bool overridden(const Option& option, const Parser& parser, const Names& words) {
    return std::ranges::any_of(parser.options, [&](const Option& other) {
        return typed(other, words) &&
               (&other == &option || std::ranges::count(other.excluded, option.long_name()) > 0 ||
                std::ranges::count(option.excluded, other.long_name()) > 0);
    });
}

/// What one line adds to the command line `words`.
Names words_of(const std::string& line, const Parser& parser, const Names& words) {
    const std::size_t end = std::min(line.find_first_of("= \t"), line.size());
    std::string name = (line.starts_with("--") ? "" : "--") + line.substr(0, end);
    std::ranges::replace(name, '_', '-');
    std::string value = trimmed(line.substr(end));
    value = value.starts_with('=') ? trimmed(value.substr(1)) : value;

    const auto option = std::ranges::find(parser.options, name, &Option::long_name);
    internal::require(option != parser.options.end() && name != "--config",
                      "'{}' is not an option that a file can give this command", name.substr(2));
    if (overridden(*option, parser, words)) {
        return {};
    }
    if (option->takes == Option::Takes::nothing) {
        internal::require(value.empty() || value == "true" || value == "false",
                          "{} is true or false, not '{}'", name.substr(2), value);
        return value == "false" ? Names{} : Names{name};
    }
    Names added;
    for (const std::string& one : values_of(value)) {
        internal::require(!one.empty(), "{} has no value", name.substr(2));
        added.push_back(fmt::format("{}={}", name, one));
    }
    return added;
}

Path config_in(const Names& words) {
    constexpr std::string_view joined = "--config=";
    for (std::size_t at = 0; at < words.size(); ++at) {
        if (words[at].starts_with(joined)) {
            return words[at].substr(joined.size());
        }
        if (words[at] == "--config" && at + 1 < words.size()) {
            return words[at + 1];
        }
    }
    return {};
}

} // namespace

Names with_config(Names words, const std::string& command, const Parser& parser) {
    const Path path = config_in(words);
    if (path.empty()) {
        return words;
    }
    io::check_readable(path);
    std::istringstream lines(io::read_file(path));
    Names added;
    bool ours = true;
    std::size_t number = 0;
    for (std::string line; std::getline(lines, line);) {
        ++number;
        try {
            line = pieces_of(line, '\n').front();
            if (line.starts_with('[')) {
                ours = line == '[' + command + ']';
            } else if (ours && !line.empty()) {
                std::ranges::copy(words_of(line, parser, words), std::back_inserter(added));
            }
        } catch (const std::invalid_argument& error) {
            internal::reject("{}, line {}: {}", path.string(), number, error.what());
        }
    }
    words.insert(std::ranges::find(words, "--"), added.begin(), added.end());
    return words;
}

} // namespace wingbeat::cli
