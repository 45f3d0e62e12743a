// How a command declares its options. command_line.cpp reads them.
#pragma once

#include "formats/text/text_lines.hpp"
#include "formats/whole_file.hpp"

#include <charconv>
#include <deque>

namespace wingbeat::cli {

using namespace io;

inline void warn(const std::string& text) {
    if (!text.empty()) {
        fmt::print(stderr, "wingbeat: warning: {}\n", text);
    }
}

// These read a value. They throw std::invalid_argument, which need not name the option.

template <class Whole, Whole least> Whole whole_in(const std::string& text) {
    Whole value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    require(error == std::errc() && *end == '\0' && value >= least,
            "must be a whole number{}, not '{}'", least < 0 ? "" : fmt::format(" from {}", least),
            text);
    return value;
}

inline std::string path_in(const std::string& text) {
    require(!text.empty(), "the file name is empty");
    return text;
}

inline double finite_in(const std::string& text) {
    const double value = number_in(text).value_or(NAN);
    require(std::isfinite(value), "must be a finite number, not '{}'", text);
    return value;
}

inline double positive_in(const std::string& text) {
    const double value = finite_in(text);
    require(value > 0, "must be positive, not {}", text);
    return value;
}

struct Option {
    enum class Takes {
        nothing,
        one,
        many, ///< One each time that the option is given.
        list, ///< Separated by commas; the option may be repeated.
        words ///< All words up to the next option.
    };

    std::string name; ///< "--count", "-o,--output", or "STATE" for a positional one.
    std::string help;
    std::string form; ///< Of the value, in the help.
    std::string group;
    Takes takes = Takes::one;
    /// Is handed each value.
    std::function<void(const std::string&)> read;
    bool is_required = false;
    bool is_common = false;
    Names needed{};
    Names excluded{};

    Option& shown_as(std::string text) { return form = std::move(text), *this; }
    Option& required() { return is_required = true, common(); }
    void optional(std::string text) { is_required = is_common = false, help = std::move(text); }
    /// The short help explains it. The others it only names.
    Option& common() { return is_common = true, *this; }
    Option& needs(std::string other) { return needed.push_back(std::move(other)), *this; }
    Option& excludes(std::string other) { return excluded.push_back(std::move(other)), *this; }

    /// "--output" for "-o,--output".
    [[nodiscard]] std::string long_name() const { return name.substr(name.rfind(',') + 1); }
};

/// The options of one command. Each is bound to a variable, which must outlive the parsing.
struct Parser {
    using Text = const std::string&;
    using Takes = Option::Takes;

    std::deque<Option> options;
    std::string group = "Options"; ///< Of the options that are declared next.
    std::string examples;

    /// By its long name. Null if there is none.
    Option* find(Text name) { return find_in(options, name, &Option::long_name); }
    /// Takes back an option that this command has no use for.
    void drop(Text name) {
        std::erase_if(options, [&](auto& one) { return one.long_name() == name; });
    }

    Option& add(Text name, Text form, Takes takes, std::function<void(Text)> read, Text help) {
        return options.emplace_back(Option{name, help, form, group, takes, std::move(read)});
    }
    Option& one(Text name, auto& value, Text form, auto read, Text help) {
        return add(
            name, form, Takes::one,
            [&value, parse = std::move(read)](Text text) { value = parse(text); }, help);
    }
    Option& many(Text name, auto& values, Text form, Takes takes, auto read, Text help) {
        return add(
            name, form, takes, [&values, read](Text text) { values.push_back(read(text)); }, help);
    }

    Option& flag(Text name, bool& value, Text help) {
        return add(
            name, "", Takes::nothing, [&value](Text) { value = true; }, help);
    }
    Option& text(Text name, std::string& value, Text form, Text help) {
        return one(name, value, form, std::identity(), help);
    }
    Option& texts(Text name, Names& values, Text form, Text help) {
        return many(name, values, form, Takes::many, path_in, help);
    }
    Option& list(Text name, Names& values, Text form, Text help) {
        return many(name, values, form + ",...", Takes::list, std::identity(), help);
    }
    Option& path(Text name, Path& value, Text help) {
        return one(name, value, "FILE", path_in, help);
    }
    Option& paths(Text name, std::vector<Path>& values, Text help) {
        return many(name, values, "FILE...", Takes::words, path_in, help);
    }
    Option& count(Text name, std::size_t& value, Text help) {
        return one(name, value, "N", whole_in<std::size_t, 1>, help);
    }
    Option& whole(Text name, std::uint64_t& value, Text help) {
        return one(name, value, "N", whole_in<std::uint64_t, 0>, help);
    }
    Option& index(Text name, std::optional<long>& value, Text help) {
        return one(name, value, "I", whole_in<long, std::numeric_limits<long>::min()>, help);
    }
    Option& number(Text name, double& value, Text help) {
        return one(name, value, "X", finite_in, help);
    }
    Option& positive(Text name, double& value, Text help) {
        return one(name, value, "X", positive_in, help);
    }
    Option& choice(Text name, std::string& value, const Names& allowed, Text help) {
        const auto read = [allowed](Text text) {
            require(contains(allowed, text), "must be one of {}, not '{}'", joined(allowed, ", "),
                    text);
            return text;
        };
        return one(name, value, joined(allowed, "|"), read, help);
    }
};

/// The command line, followed by those options in the file of its --config that it does not
/// override. A section named after one of the `commands` counts only for that one.
Names with_config(Names words, Parser& parser, const std::string& command, const Names& commands,
                  Names& warnings);

} // namespace wingbeat::cli
