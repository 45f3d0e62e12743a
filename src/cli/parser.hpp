// How a command declares its options. CLI11 does the parsing, and only parser.cpp includes it.
#pragma once

#include "formats/dataset.hpp"

#include <deque>
#include <functional>
#include <memory>

namespace wingbeat::cli {

using io::Names;
using io::Path;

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

    Option& shown_as(std::string text);
    Option& required();
    /// The short help explains it. The others it only names.
    Option& common();
    Option& needs(std::string other);
    Option& excludes(std::string other);

    /// "--output" for "-o,--output".
    [[nodiscard]] std::string long_name() const { return name.substr(name.rfind(',') + 1); }
};

/// The options of one command. Each is bound to a variable, which must outlive the parsing.
struct Parser {
    std::deque<Option> options;
    std::string group = "Options"; ///< Of the options that are declared next.
    std::string examples;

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

class Command {
  public:
    virtual ~Command() = default;
    virtual void declare(Parser& parser) = 0;
    virtual void run() = 0;
};

struct CommandEntry {
    std::string name;
    std::string purpose;
    std::shared_ptr<Command> command;
};

/// Reads the options of the command that `words` name. Null if help or the version was asked for,
/// which is then printed unless `quiet`.
std::shared_ptr<Command> parse(const std::vector<CommandEntry>& commands, Names words, bool quiet);

} // namespace wingbeat::cli
