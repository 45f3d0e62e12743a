// Options from a TOML file. A line that is not TOML, as one without its quotes, is read as text.
#include "cli/parser.hpp"

#include <fmt/ranges.h>
#include <iomanip>
#include <sstream>
#include <toml++/toml.h>

namespace wingbeat::cli {
namespace {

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
    require(quote == 0, "a quote is not closed");
    return mapped(pieces, [](const std::string& piece) { return std::string(trimmed(piece)); });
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

/// Values of the file, under its section's name and its keys.
struct Setting {
    Names keys;
    Names values;
};
using Settings = std::vector<Setting>;

/// A line that is no TOML: without quotes, without "=", or with the dashes of the command line.
Settings from_plain_line(const std::string& line, Names keys) {
    const std::size_t end = std::min(line.find_first_of("= \t"), line.size());
    keys.push_back(line.substr(0, end).substr(line.starts_with("--") ? 2 : 0));
    std::string value(trimmed(line.substr(end)));
    value = std::string(trimmed(value.substr(value.starts_with('=') ? 1 : 0)));
    require(!value.starts_with('[') || value.find(']') != std::string::npos,
            "the list that starts here is not valid TOML");
    Names values{value};
    if (value.starts_with('[') && value.ends_with(']')) {
        values = pieces_of(value.substr(1, value.size() - 2), ',');
        std::erase(values, "");
    }
    return Settings(line.empty() ? 0 : 1, {keys, mapped(values, unquoted)});
}

/// A number keeps its spelling, since 2024.10 may name a file.
std::string text_of(const toml::node& node, const Names& lines) {
    const auto [begin, end, file] = node.source();
    std::size_t column = 0;
    std::string spelt;
    for (const char letter : lines.at(begin.line - 1)) {
        column += (letter & 0xc0) != 0x80 ? 1 : 0; // Columns count UTF-8 characters.
        spelt.append(column >= begin.column && column < end.column ? 1 : 0, letter);
    }
    return node.value_exact<std::string>().value_or(spelt);
}

void flatten(const toml::node& node, const Names& keys, const Names& lines, Settings& settings) {
    if (const toml::table* table = node.as_table()) {
        for (const auto& [key, inner] : *table) {
            Names longer = keys;
            longer.emplace_back(key.str());
            flatten(inner, longer, lines, settings);
        }
    } else if (const toml::array* array = node.as_array()) {
        Names values;
        for (const toml::node& inner : *array) {
            inner.is_value() ? values.push_back(text_of(inner, lines))
                             : flatten(inner, keys, lines, settings);
        }
        settings.push_back({keys, values});
    } else {
        settings.push_back({keys, {text_of(node, lines)}});
    }
}

/// Reads the statement that starts at this line, and moves on to its last line.
Settings statement_at(const Names& lines, std::size_t& line, const Names& section) {
    Names statement;
    for (std::size_t last = line; last < lines.size(); ++last) {
        statement.push_back(lines[last]);
        try {
            Settings settings;
            flatten(toml::parse(fmt::format("{}\n", fmt::join(statement, "\n"))), section,
                    statement, settings);
            line = last;
            return settings;
        } catch (const toml::parse_error& error) {
            if (error.source().begin.line < statement.size()) { // Further lines cannot mend it.
                break;
            }
        }
    }
    return from_plain_line(pieces_of(lines[line], '\n').front(), section);
}

bool typed(const Option& option, const Names& words) {
    return any_of(words, [&](const std::string& word) {
        return word.starts_with("--")
                   ? word.substr(0, word.find('=')) == option.long_name()
                   : word.starts_with('-') &&
                         option.name.find(word.substr(0, 2) + ',') != std::string::npos;
    });
}

bool overridden(const Option& option, const Parser& parser, const Names& words) {
    return any_of(parser.options, [&](const Option& other) {
        return typed(other, words) &&
               (&other == &option || contains(other.excluded, option.long_name()) ||
                contains(option.excluded, other.long_name()));
    });
}

Option* option_named(std::string key, Parser& parser) {
    std::ranges::replace(key, '_', '-');
    return key == "config" ? nullptr : parser.find("--" + key);
}

bool takes_names(const Option* option) {
    return option != nullptr && option->form.find('=') != std::string::npos;
}

/// Further keys name a variable or a coordinate: region.lat = [30, 80] is --region lat=30:80.
Names arguments_for(Setting setting, Parser& parser, const Names& typed_words) {
    auto& [keys, values] = setting;
    const Option* option = option_named(keys[0], parser);
    require(option != nullptr, "'{}' is not an option that a file can give this command", keys[0]);
    require(keys.size() == 1 || takes_names(option), "{} takes no table", keys[0]);
    if (keys.size() > 1 && values.size() == 2 && values[0].find(':') == std::string::npos) {
        values = {values[0] + ':' + values[1]};
    }
    keys[0] = option->long_name();
    Names words;
    for (std::string& value : overridden(*option, parser, typed_words) ? words : values) {
        if (option->takes == Option::Takes::nothing) {
            require(value.empty() || value == "true" || value == "false",
                    "{} is true or false, not '{}'", keys[0], value);
            return value == "false" ? Names() : keys;
        }
        require(!value.empty(), "{} has no value", keys[0]);
        if (option->form == "N" || option->form == "X") {
            std::erase(value, '_'); // TOML writes 10_000.
        }
        words.push_back(fmt::format("{}={}", fmt::join(keys, "="), value));
    }
    return words;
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

Names with_config(Names words, Parser& parser, const std::string& command, const Names& commands,
                  Names& warnings) {
    const Path path = config_in(words);
    if (path.empty()) {
        return words;
    }
    std::istringstream text(read_file(path));
    Names lines;
    for (std::string line; std::getline(text, line);) {
        lines.push_back(line.substr(line.starts_with("\xef\xbb\xbf") ? 3 : 0));
    }
    Names section;
    Names added;
    bool ignored = false;
    for (std::size_t line = 0; line < lines.size(); ++line) {
        const std::string place = fmt::format("{}, line {}", path.string(), line + 1);
        try {
            if (trimmed(lines[line]).starts_with('[')) {
                const std::string header = pieces_of(lines[line], '\n').front();
                require(header.ends_with(']'), "the section's bracket is not closed");
                section = mapped(pieces_of(header.substr(1, header.size() - 2), '.'), unquoted);
                ignored = !contains(commands, section[0]) &&
                          !takes_names(option_named(section[0], parser));
                warnings.insert(warnings.end(), ignored ? 1 : 0,
                                fmt::format("{}: the section {} is ignored; the commands are {}",
                                            place, header, fmt::join(commands, ", ")));
                continue;
            }
            for (Setting& one : statement_at(lines, line, section)) {
                if (one.keys.size() > 1 && one.keys[0] == command) {
                    one.keys.erase(one.keys.begin());
                } else if (ignored || (one.keys.size() > 1 && contains(commands, one.keys[0]))) {
                    continue;
                }
                append(added, arguments_for(one, parser, words));
            }
        } catch (const std::invalid_argument& error) {
            reject("{}: {}", place, error.what());
        }
    }
    words.insert(std::ranges::find(words, "--"), added.begin(), added.end());
    return words;
}

} // namespace wingbeat::cli
