#include "common/table.hpp"

#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <fmt/ranges.h>

namespace wingbeat::reproduce {

std::vector<std::string> split(std::string_view text, char separator) {
    std::vector<std::string> parts(1);
    for (const char letter : text) {
        if (letter == separator) {
            parts.emplace_back();
        } else if (letter != '\r') {
            parts.back() += letter;
        }
    }
    return parts;
}

const std::string& Row::text(const std::string& column) const {
    internal::require(contains(column), "the table has no column '{}'", column);
    return at(column);
}

double Row::number(const std::string& column) const {
    const std::string& field = text(column);
    double value = NAN;
    const char* end = field.data() + field.size();
    return std::from_chars(field.data(), end, value).ptr == end ? value : NAN;
}

Row key_of(const Row& row, const std::vector<std::string>& columns) {
    Row key;
    for (const std::string& column : columns) {
        key[column] = row.text(column);
    }
    return key;
}

Table Table::read(const Path& path) {
    Table table;
    std::size_t number = 0;
    for (const std::string& line : split(io::read_file(path), '\n')) {
        ++number;
        const std::vector<std::string> fields = split(line, ',');
        if (line.starts_with('#')) {
            table.comments.push_back(line.substr(line.starts_with("# ") ? 2 : 1));
        } else if (!line.empty() && table.columns.empty()) {
            table.columns = fields;
        } else if (!line.empty()) {
            internal::require(fields.size() == table.columns.size(),
                              "{}, line {}: {} fields under {} columns", path.string(), number,
                              fields.size(), table.columns.size());
            table.add_texts(fields);
        }
    }
    return table;
}

void Table::write(const Path& path) const {
    std::string text;
    for (const std::string& comment : comments) {
        text += fmt::format("# {}\n", comment);
    }
    text += fmt::format("{}\n", fmt::join(columns, ","));
    for (const Row& row : rows) {
        for (const std::string& column : columns) {
            text += row.text(column) + (&column == &columns.back() ? '\n' : ',');
        }
    }
    create_directories(absolute(path).parent_path());
    io::write_whole(path, text);
}

void Table::add_texts(const std::vector<std::string>& fields) {
    Row& row = rows.emplace_back();
    for (std::size_t index = 0; index < columns.size(); ++index) {
        internal::require(fields.at(index).find(',') == std::string::npos,
                          "the field '{}' holds a comma", fields[index]);
        row[columns[index]] = fields[index];
    }
}

Table Table::filtered(const std::function<bool(const Row&)>& keep) const {
    Table found{columns, comments};
    std::ranges::copy_if(rows, std::back_inserter(found.rows), keep);
    return found;
}

Table Table::where(const Row& key) const {
    return filtered([&](const Row& row) {
        return std::ranges::all_of(
            key, [&](const auto& field) { return row.text(field.first) == field.second; });
    });
}

double Table::lookup(const Row& key, const std::string& column) const {
    const Table found = where(key);
    return found.rows.empty() ? NAN : found.rows.front().number(column);
}

std::vector<double> Table::numbers(const std::string& column) const {
    std::vector<double> values(rows.size());
    std::ranges::transform(rows, values.begin(),
                           [&](const Row& row) { return row.number(column); });
    return values;
}

std::vector<std::string> Table::distinct(const std::string& column) const {
    std::vector<std::string> texts;
    for (const Row& row : rows) {
        if (std::ranges::count(texts, row.text(column)) == 0) {
            texts.push_back(row.text(column));
        }
    }
    return texts;
}

std::string Table::provenance(const std::string& name) const {
    for (const std::string& comment : comments) {
        if (comment.starts_with(name + ": ")) {
            return comment.substr(name.size() + 2);
        }
    }
    return {};
}

Row Table::settings() const {
    Row values;
    for (const std::string& part : split(provenance("settings"), ' ')) {
        values[split(part, '=').front()] = split(part, '=').back();
    }
    return values;
}

} // namespace wingbeat::reproduce
