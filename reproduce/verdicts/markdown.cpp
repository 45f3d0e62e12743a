#include "verdicts/markdown.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/ranges.h>

namespace wingbeat::reproduce {
namespace {

std::string line_of(const std::vector<std::string>& fields) {
    return fmt::format("\n| {} |", fmt::join(fields, " | "));
}

std::string head_of(const std::vector<std::string>& columns) {
    return line_of(columns).substr(1) + line_of(std::vector<std::string>(columns.size(), "---"));
}

} // namespace

std::string rounded(const Row& row, const std::string& column) {
    const std::string& text = row.text(column);
    const std::size_t point = text.find('.');
    const bool is_long = point != std::string::npos && text.size() > point + 4;
    return is_long && std::isfinite(row.number(column)) ? fmt::format("{:.3f}", row.number(column))
                                                        : text;
}

std::string as_markdown(const Table& table) {
    std::string text = head_of(table.columns);
    for (const Row& row : table.rows) {
        std::vector<std::string> fields;
        fields.reserve(table.columns.size());
        for (const std::string& column : table.columns) {
            fields.push_back(rounded(row, column));
        }
        text += line_of(fields);
    }
    return text;
}

std::string as_grid(const Table& table, const std::vector<std::string>& down,
                    const std::string& across, const std::function<std::string(const Row&)>& cell,
                    const std::optional<std::string>& prefix) {
    std::vector<std::string> head = down;
    const std::string heading = prefix.value_or(across + " ");
    const std::vector<std::string> values = table.distinct(across);
    for (const std::string& value : values) {
        head.push_back(heading + value);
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
        const Table line = table.where(key);
        for (const std::string& value : values) {
            const Table found = line.where({{across, value}});
            fields.push_back(found.rows.empty() ? "" : cell(found.rows.front()));
        }
        text += line_of(fields);
    }
    return text;
}

} // namespace wingbeat::reproduce
