#include "common/statistics.hpp"
#include "verdicts/markdown.hpp"
#include "verdicts/pages/pages.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::reproduce {
namespace {

std::string text_for(const std::string& name, const Parts& parts, const Tables& tables) {
    const std::vector<std::string> words = split(name, ':');
    if (words.size() == 2 && words[0] == "table") {
        return as_markdown(tables(words[1]));
    }
    if (words.size() == 3) {
        Row key;
        for (const std::string& field : split(words[2], ',')) {
            const std::size_t equals = field.find('=');
            key[field.substr(0, equals)] = field.substr(equals + 1);
        }
        const Table found = tables(words[0]).where(key);
        internal::require(found.rows.size() == 1, "{{{}}} names {} rows", name, found.rows.size());
        return rounded(found.rows.front(), words[1]);
    }
    internal::require(parts.contains(name), "there is no part {{{}}}", name);
    return parts.at(name);
}

} // namespace

std::string filled(const std::string& text, const Parts& parts, const Tables& tables) {
    std::string result;
    std::size_t done = 0;
    for (std::size_t open = text.find('{'); open != std::string::npos;
         open = text.find('{', done)) {
        const std::size_t close = text.find('}', open);
        internal::require(close != std::string::npos, "a placeholder is not closed");
        result += text.substr(done, open - done);
        result += text_for(text.substr(open + 1, close - open - 1), parts, tables);
        done = close + 1;
    }
    return result + text.substr(done);
}

std::string provenance_line(const Table& table) {
    return fmt::format("Made with `{}`. Standard errors are at most {:.3f}.",
                       table.provenance("settings"), most(table.numbers("stderr")));
}

} // namespace wingbeat::reproduce
