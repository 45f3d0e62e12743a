#include "verdicts/markdown.hpp"

#include <algorithm>
#include <cmath>

namespace wingbeat::reproduce {
namespace {

std::string line_of(const std::vector<std::string>& fields) {
    return fmt::format("\n| {} |", fmt::join(fields, " | "));
}

std::string head_of(const std::vector<std::string>& columns) {
    return line_of(columns).substr(1) + line_of(std::vector<std::string>(columns.size(), "---"));
}

} // namespace

std::string as_markdown(const Table& table) {
    std::string text = head_of(table.columns);
    for (const Row& row : table.rows) {
        std::vector<std::string> fields;
        for (const std::string& column : table.columns) {
            const bool rounded = std::isfinite(row.number(column)) && row.text(column).size() > 4;
            fields.push_back(rounded ? fmt::format("{:.3f}", row.number(column))
                                     : row.text(column));
        }
        text += line_of(fields);
    }
    return text;
}

std::string as_grid(const Table& table, const std::vector<std::string>& down,
                    const std::string& across, const std::function<std::string(const Row&)>& cell) {
    std::vector<std::string> head = down;
    for (const std::string& value : table.distinct(across)) {
        head.push_back(fmt::format("{} {}", across, value));
    }
    std::string text = head_of(head);
    std::vector<Row> done;
    for (const Row& row : table.rows) {
        const Row key = key_of(row, down);
        if (std::ranges::count(done, key) > 0) {
            continue;
        }
        done.push_back(key);
        std::vector<std::string> fields(down.size());
        std::ranges::transform(down, fields.begin(),
                               [&](const std::string& column) { return row.text(column); });
        std::ranges::transform(table.where(key).rows, std::back_inserter(fields), cell);
        text += line_of(fields);
    }
    return text;
}

} // namespace wingbeat::reproduce
