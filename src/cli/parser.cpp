#include "cli/parser.hpp"
#include "formats/text/text_lines.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace wingbeat::cli {
namespace {

using Takes = Option::Takes;

template <class Whole> Whole whole_in(const std::string& text, Whole least) {
    Whole value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    internal::require(error == std::errc() && *end == '\0' && value >= least,
                      "must be a whole number{}, not '{}'",
                      least > 0    ? " from 1"
                      : least == 0 ? " from 0"
                                   : "",
                      text);
    return value;
}

Path path_in(const std::string& text) {
    internal::require(!text.empty(), "the file name is empty");
    return text;
}

} // namespace

double finite_in(const std::string& text) {
    const double value = io::number_in(text).value_or(NAN);
    internal::require(std::isfinite(value), "must be a finite number, not '{}'", text);
    return value;
}

double positive_in(const std::string& text) {
    const double value = finite_in(text);
    internal::require(value > 0, "must be positive, not {}", text);
    return value;
}

Option* Parser::find(const std::string& name) {
    const auto found = std::ranges::find(options, name, &Option::long_name);
    return found == options.end() ? nullptr : &*found;
}

void Parser::drop(const std::string& name) {
    std::erase_if(options, [&](const Option& option) { return option.long_name() == name; });
}

Option& Parser::add(std::string name, std::string form, Takes takes,
                    std::function<void(const std::string&)> read, std::string help) {
    return options.emplace_back(
        Option{std::move(name), std::move(help), std::move(form), group, takes, std::move(read)});
}

Option& Parser::flag(std::string name, bool& value, std::string help) {
    const auto read = [&value](const std::string&) { value = true; };
    return add(std::move(name), "", Takes::nothing, read, std::move(help));
}

Option& Parser::text(std::string name, std::string& value, std::string form, std::string help) {
    const auto read = [&value](const std::string& text) { value = text; };
    return add(std::move(name), std::move(form), Takes::one, read, std::move(help));
}

Option& Parser::texts(std::string name, Names& values, std::string form, std::string help) {
    const auto read = [&values](const std::string& text) { values.push_back(path_in(text)); };
    return add(std::move(name), std::move(form), Takes::many, read, std::move(help));
}

Option& Parser::choice(std::string name, std::string& value, const Names& allowed,
                       std::string help) {
    const auto read = [&value, allowed](const std::string& text) {
        internal::require(std::ranges::count(allowed, text) > 0, "must be one of {}, not '{}'",
                          fmt::join(allowed, ", "), text);
        value = text;
    };
    return add(std::move(name), fmt::to_string(fmt::join(allowed, "|")), Takes::one, read,
               std::move(help));
}

Option& Parser::list(std::string name, Names& values, std::string form, std::string help) {
    const auto read = [&values](const std::string& text) { values.push_back(text); };
    return add(std::move(name), std::move(form) + ",...", Takes::list, read, std::move(help));
}

Option& Parser::path(std::string name, Path& value, std::string help) {
    const auto read = [&value](const std::string& text) { value = path_in(text); };
    return add(std::move(name), "FILE", Takes::one, read, std::move(help));
}

Option& Parser::paths(std::string name, std::vector<Path>& values, std::string help) {
    const auto read = [&values](const std::string& text) { values.push_back(path_in(text)); };
    return add(std::move(name), "FILE...", Takes::words, read, std::move(help));
}

Option& Parser::count(std::string name, std::size_t& value, std::string help) {
    const auto read = [&value](const std::string& text) { value = whole_in<std::size_t>(text, 1); };
    return add(std::move(name), "N", Takes::one, read, std::move(help));
}

Option& Parser::whole(std::string name, std::uint64_t& value, std::string help) {
    const auto read = [&value](const std::string& text) {
        value = whole_in<std::uint64_t>(text, 0);
    };
    return add(std::move(name), "N", Takes::one, read, std::move(help));
}

Option& Parser::index(std::string name, std::optional<long>& value, std::string help) {
    const auto read = [&value](const std::string& text) {
        value = whole_in<long>(text, std::numeric_limits<long>::min());
    };
    return add(std::move(name), "I", Takes::one, read, std::move(help));
}

Option& Parser::number(std::string name, double& value, std::string help) {
    const auto read = [&value](const std::string& text) { value = finite_in(text); };
    return add(std::move(name), "X", Takes::one, read, std::move(help));
}

Option& Parser::positive(std::string name, double& value, std::string help) {
    const auto read = [&value](const std::string& text) { value = positive_in(text); };
    return add(std::move(name), "X", Takes::one, read, std::move(help));
}

} // namespace wingbeat::cli
