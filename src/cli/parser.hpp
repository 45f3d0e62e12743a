// How a command declares its options. command_line.cpp reads them.
#pragma once

#include <deque>
#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

namespace wingbeat::cli {

using Names = std::vector<std::string>;
using Path = std::filesystem::path;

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
    /// Is handed each value. Throws std::invalid_argument, which need not name the option.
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
    std::deque<Option> options;
    std::string group = "Options"; ///< Of the options that are declared next.
    std::string examples;

    /// By its long name. Null if there is none.
    [[nodiscard]] Option* find(const std::string& name);
    /// Takes back an option that this command has no use for.
    void drop(const std::string& name);

    Option& add(std::string name, std::string form, Option::Takes takes,
                std::function<void(const std::string&)> read, std::string help);

    Option& flag(std::string name, bool& value, std::string help);
    Option& text(std::string name, std::string& value, std::string form, std::string help);
    Option& texts(std::string name, Names& values, std::string form, std::string help);
    Option& choice(std::string name, std::string& value, const Names& allowed, std::string help);
    Option& list(std::string name, Names& values, std::string form, std::string help);
    Option& path(std::string name, Path& value, std::string help);
    Option& paths(std::string name, std::vector<Path>& values, std::string help);
    /// From 1.
    Option& count(std::string name, std::size_t& value, std::string help);
    /// From 0.
    Option& whole(std::string name, std::uint64_t& value, std::string help);
    /// Of either sign.
    Option& index(std::string name, std::optional<long>& value, std::string help);
    Option& number(std::string name, double& value, std::string help);
    Option& positive(std::string name, double& value, std::string help);
};

/// For Option::read.
double finite_in(const std::string& text);
double positive_in(const std::string& text);

} // namespace wingbeat::cli
