#include "common/statistics.hpp"
#include "verdicts/markdown.hpp"
#include "verdicts/pages/pages.hpp"
#include "wingbeat/support/require.hpp"

#include <fmt/ranges.h>

namespace wingbeat::reproduce {
namespace {

using Words = std::vector<std::string>;

/// The rows that the word at `place` selects; all if there is no such word.
Table selected(const Table& table, const Words& words, std::size_t place) {
    Row key;
    for (const std::string& field : place < words.size() ? split(words[place], ',') : Words{}) {
        const std::size_t equals = field.find('=');
        key[field.substr(0, equals)] = field.substr(equals + 1);
    }
    Table found = table.where(key);
    internal::require(key.empty() || !found.rows.empty(), "{{{}}} names no row",
                      fmt::join(words, ":"));
    return found;
}

std::string grid_for(const Words& words, const Tables& tables) {
    const Words cell = split(words[4], ',');
    return as_grid(
        selected(tables(words[1]), words, 5), split(words[2], ','), words[3], [&](const Row& row) {
            return rounded(row, cell[0]) + (cell.size() > 1 ? " ± " + rounded(row, cell[1]) : "");
        });
}

std::string text_for(const std::string& name, const Parts& parts, const Tables& tables) {
    const Words words = split(name, ':');
    if (words.size() >= 2 && words[0] == "table") {
        Table table = selected(tables(words[1]), words, 3);
        table.columns = words.size() > 2 ? split(words[2], ',') : table.columns;
        return as_markdown(table);
    }
    if (words.size() >= 5 && words[0] == "grid") {
        return grid_for(words, tables);
    }
    if (words.size() == 2 && words[0] == "settings") {
        return provenance_line(tables(words[1]));
    }
    if (words.size() == 3) {
        const Table found = selected(tables(words[0]), words, 2);
        internal::require(found.rows.size() == 1, "{{{}}} names {} rows", name, found.rows.size());
        return rounded(found.rows.front(), words[1]);
    }
    internal::require(parts.contains(name), "there is no part {{{}}}", name);
    return parts.at(name);
}

} // namespace

std::vector<PartMaker>& part_makers() {
    static std::vector<PartMaker> makers;
    return makers;
}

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

std::string contents_of(const std::string& markdown) {
    Words links;
    for (const std::string& line : split(markdown, '\n')) {
        if (line.starts_with("## ")) {
            std::string anchor;
            for (const unsigned char letter : line.substr(3)) {
                if (std::isalnum(letter) != 0 || letter == ' ' || letter == '-') {
                    anchor += letter == ' ' ? '-' : static_cast<char>(std::tolower(letter));
                }
            }
            links.push_back(fmt::format("- [{}](#{})", line.substr(3), anchor));
        }
    }
    return fmt::format("{}", fmt::join(links, "\n"));
}

std::string provenance_line(const Table& table) {
    return fmt::format("Made with `{}`. Standard errors are at most {:.3f}.",
                       table.provenance("settings"), most(table.numbers("stderr")));
}

} // namespace wingbeat::reproduce
