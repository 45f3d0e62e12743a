// CSV with a header. Lines that start with # give provenance. No field holds a comma.
#pragma once

#include "formats/whole_file.hpp"

#include <fmt/format.h>
#include <functional>
#include <map>
#include <vector>

namespace wingbeat::reproduce {

using io::Path;

/// Column name -> text.
struct Row : std::map<std::string, std::string> {
    using std::map<std::string, std::string>::map;

    [[nodiscard]] const std::string& text(const std::string& column) const;
    /// NaN if the field is not a number.
    [[nodiscard]] double number(const std::string& column) const;
};

struct Table {
    std::vector<std::string> columns{};
    std::vector<std::string> comments{};
    std::vector<Row> rows{};

    static Table read(const Path& path);
    void write(const Path& path) const;

    template <class... Fields> void add(const Fields&... fields) {
        add_texts({field_text(fields)...});
    }

    [[nodiscard]] Table filtered(const std::function<bool(const Row&)>& keep) const;
    /// The rows that have all the fields of `key`.
    [[nodiscard]] Table where(const Row& key) const;
    /// From the first such row; NaN if there is none.
    [[nodiscard]] double lookup(const Row& key, const std::string& column) const;

    [[nodiscard]] std::vector<double> numbers(const std::string& column) const;
    /// In order of first appearance.
    [[nodiscard]] std::vector<std::string> distinct(const std::string& column) const;

    /// What follows "name: " in a comment; empty if there is no such comment.
    [[nodiscard]] std::string provenance(const std::string& name) const;
    /// The comment "settings: states=100 seed=0 ...", by name.
    [[nodiscard]] Row settings() const;

  private:
    void add_texts(const std::vector<std::string>& fields);

    template <class Field> static std::string field_text(const Field& field) {
        if constexpr (std::is_floating_point_v<Field>) {
            return fmt::format("{:.5g}", field);
        } else {
            return fmt::format("{}", field);
        }
    }
};

/// The fields of `row` in these columns.
Row key_of(const Row& row, const std::vector<std::string>& columns);

std::vector<std::string> split(std::string_view text, char separator);

} // namespace wingbeat::reproduce
