#include "fields/lists.hpp"

#include <fmt/ranges.h>
#include <fnmatch.h>
#include <span>

namespace wingbeat::fields {

std::string listed(const Names& names) {
    constexpr std::size_t most = 12;
    const std::size_t shown = names.size() > most + 1 ? most : names.size();
    return fmt::format("{}{}", fmt::join(std::span(names).first(shown), ", "),
                       shown < names.size() ? fmt::format(" and {} more", names.size() - shown)
                                            : "");
}

std::vector<std::string_view> words_of(std::string_view text, std::string_view separators) {
    std::vector<std::string_view> words;
    for (std::size_t at = 0; (at = text.find_first_not_of(separators, at)) != std::string::npos;) {
        at += words.emplace_back(text.substr(at, text.find_first_of(separators, at) - at)).size();
    }
    return words;
}

std::string_view trimmed(std::string_view text, std::string_view margin) {
    text.remove_prefix(std::min(text.find_first_not_of(margin), text.size()));
    return text.substr(0, text.find_last_not_of(margin) + 1);
}

std::string lower_case(std::string text) {
    std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::tolower(c); });
    return text;
}

bool is_like(const std::string& name, std::string_view patterns) {
    const std::string lower = lower_case(name);
    for (std::size_t at = 0; at < patterns.size();) {
        const std::string_view pattern = patterns.substr(at, patterns.find(' ', at) - at);
        // This runs for every output, and most patterns fail at their first letter.
        const bool may_fit = std::isalnum(patterns[at]) == 0 || patterns[at] == lower[0];
        if (may_fit && fnmatch(std::string(pattern).c_str(), lower.c_str(), 0) == 0) {
            return true;
        }
        at += pattern.size() + 1;
    }
    return false;
}

} // namespace wingbeat::fields
