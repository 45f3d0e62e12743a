#include "formats/text/text_table.hpp"

namespace wingbeat::io {
namespace {

constexpr std::size_t max_text_bytes = std::size_t{1} << 30U;

using Fields = std::vector<std::string_view>;

struct Line {
    std::size_t number;
    std::string_view content;
};

bool has(std::string_view text, std::string_view letters) {
    return text.find_first_of(letters) != std::string::npos;
}

/// Split at every separator, before the file's own is known.
Fields any_fields(std::string_view content) { return words_of(content, " \t,;\""); }

/// A number, a mistyped one, or a usual mark for a missing one.
bool is_meant_as_number(std::string_view word) {
    const std::size_t first =
        word.find_first_not_of("+-.([<>~$'\xe2\x88\x92"); // With U+2212, minus.
    return number_in(word) || word == "NA" || word == "N/A" || word == "null" || word == "None" ||
           word == "?" || word.starts_with("***") || is_spreadsheet_error(word) ||
           (first != std::string::npos && word[first] >= '0' && word[first] <= '9');
}

class TableParser {
  public:
    TableParser(const Path& path, TextStyle& style, std::optional<Shape> expected)
        : name_(path.string()), text_(normalised_text(read_file(path), name_)), style_(style),
          expected_(std::move(expected)) {
        split_lines();
        drop_titles_of_blocks();
        choose_separator();
    }

    Field read() {
        Values values;
        const std::size_t columns = fields(0).size();
        Shape widths;
        for (std::size_t row = 0; row < data_.size(); ++row) {
            const Fields found = fields(row);
            for (const std::string_view field : found) {
                values.push_back(value_of(field, data_[row]));
            }
            widths.push_back(found.size());
        }
        if (Shape shape = unwrapped(widths, values.size()); !shape.empty()) {
            return {{.shape = std::move(shape)}, std::move(values)};
        }
        for (std::size_t row = 0; row < data_.size(); ++row) {
            if (widths[row] != columns) {
                fail(data_[row], fmt::format("it has {} values, but line {} has {}", widths[row],
                                             data_.front().number, columns));
            }
        }
        style_.decimal_comma = marks_ == ",";
        style_.one_row = data_.size() == 1;
        if (!expected_) {
            reject_doubtful_header(columns);
            reject_labels(values, columns);
        }
        const Shape shape =
            columns == 1 || style_.one_row ? Shape{values.size()} : Shape{data_.size(), columns};
        return {{.shape = shape}, std::move(values)};
    }

  private:
    [[noreturn]] void fail(const Line& line, const std::string& cause) const {
        reject("{}, line {}: {}", name_, line.number, cause);
    }

    [[nodiscard]] Fields fields(std::size_t row) const {
        // Columns are often aligned with several tabs. A missing value shows as a short row.
        return fields_of(data_[row].content, style_.separator == '\t' ? ' ' : style_.separator);
    }

    /// Fortran's write(*,*) fills lines of one width, and leaves a short one only where a row of
    /// the state ends. Empty if the lines are no such thing, or may be columns or a transpose.
    [[nodiscard]] Shape unwrapped(const Shape& widths, std::size_t count) const {
        if (!expected_ || expected_->empty() || expected_->size() > 2) {
            return {};
        }
        const std::size_t size = size_of(*expected_);
        const std::size_t row = expected_->back();
        const std::size_t full = widths[0];
        bool wrapped =
            count % size == 0 && full > 1 && widths.size() > 1 && full != row && full != size;
        bool ragged = false;
        for (std::size_t line = 0, seen = 0; line < widths.size(); ++line) {
            seen += widths[line];
            wrapped &= widths[line] == full || (widths[line] < full && seen % row == 0);
            ragged |= widths[line] < full;
        }
        wrapped &=
            ragged ||
            (size % full == 0 && (count == size || row % full == 0) && widths.size() != size &&
             Shape{widths.size(), full} != Shape(expected_->rbegin(), expected_->rend()));
        return !wrapped ? Shape{} : expected_->size() == 1 ? Shape{count} : Shape{count / row, row};
    }

    void split_lines() {
        std::size_t number = 0;
        for (std::size_t at = 0; at < text_.size(); at = text_.find('\n', at) + 1) {
            const Line line{++number, content_of(std::string_view(text_).substr(
                                          at, text_.find('\n', at) - at))};
            if (line.content.find_first_not_of(" \t,;\"") == std::string::npos) {
                continue; // A spreadsheet writes a blank row as bare separators.
            }
            if (data_.empty() && !all_of(any_fields(line.content), is_meant_as_number)) {
                headers_.push_back(line);
                continue;
            }
            if (data_.empty()) {
                style_.header = text_.substr(0, at);
            }
            data_.push_back(line);
        }
        if (data_.empty() && !headers_.empty()) {
            fail(headers_.back(),
                 fmt::format("'{}' is not a row of numbers, and nor is any before it",
                             printable(headers_.back().content)));
        }
        require(!data_.empty(), "{} holds no numbers", name_);
    }

    /// Such a title begins with the same word as a line before the first block.
    void drop_titles_of_blocks() {
        if (!expected_ || headers_.empty()) {
            return;
        }
        std::erase_if(data_, [&](const Line& line) {
            const std::string_view word =
                line.content.substr(0, line.content.find_first_of(" \t,;=:"));
            const auto repeats = [&](const Line& title) { return title.content.starts_with(word); };
            return is_alnum_at(word, 0) && !is_meant_as_number(word) && any_of(headers_, repeats);
        });
        require(!data_.empty(), "{} holds no numbers", name_);
    }

    /// The first line with one of these letters. May be null.
    [[nodiscard]] const Line* any_has(std::string_view letters) const {
        return find_in(data_, true, [&](const Line& line) { return has(line.content, letters); });
    }

    void choose_separator() {
        style_.separator = any_has(";")                            ? ';'
                           : any_has(",") && !commas_are_decimal() ? ','
                           : any_has("\t") && !any_has(" ")        ? '\t'
                                                                   : ' ';
    }

    /// Only if they cannot be separators, as in "1,5 2,25".
    [[nodiscard]] bool commas_are_decimal() const {
        bool may_be_thousands = true;
        const bool separate = any_of(data_, [&](const Line& line) {
            return any_of(fields_of(line.content, ' '), [&](std::string_view word) {
                const std::size_t comma = word.find(',');
                may_be_thousands &= comma == std::string::npos || comma + 4 == word.size();
                return has(word, ".") || !number_in(word) || comma == 0 || comma + 1 == word.size();
            });
        });
        const bool several = any_has(" \t") != nullptr;
        const bool two_names = !headers_.empty() && has(headers_.back().content, ",") &&
                               any_fields(headers_.back().content).size() == 2;
        if (separate || (two_names && !several)) {
            return false;
        }
        if (!several || may_be_thousands) {
            fail(*any_has(","),
                 "its comma is ambiguous: it may be a decimal mark, or separate columns or "
                 "thousands. Write decimal points, or end each value with a semicolon");
        }
        return true;
    }

    double value_of(std::string_view field, const Line& line) {
        const std::optional<double> value = number_in(field);
        if (!value) {
            fail(line, field.empty() ? "a value is missing between two separators"
                                     : fmt::format("'{}' is not a number", printable(field)));
        }
        if (const std::size_t mark = field.find_first_of(".,"); mark != std::string::npos) {
            if (!marks_.empty() && marks_[0] != field[mark]) {
                fail(line, "the file mixes decimal points and decimal commas");
            }
            marks_ = field[mark];
        }
        return *value;
    }

    /// A header with a row's width and mostly numbers may be a row with a typing error.
    void reject_doubtful_header(std::size_t columns) const {
        for (const Line& line : headers_) {
            const Fields words = any_fields(line.content);
            const auto numbers =
                static_cast<std::size_t>(std::ranges::count_if(words, is_meant_as_number));
            const bool like_a_row =
                columns == 1 ? number_in(words.front()) && !is_whole(words.front())
                             : words.size() >= columns && 2 * numbers >= words.size() &&
                                   (words.size() == columns || numbers + 1 == words.size());
            if (like_a_row) {
                fail(line, "it mixes words and numbers. Correct it or, if it is a header, start it "
                           "with #");
            }
        }
    }

    /// Whole numbers that count up, beside values that are not whole, may be labels.
    void reject_labels(const Values& values, std::size_t columns) const {
        const std::size_t rows = data_.size();
        if (marks_.empty() || rows < 2) {
            return;
        }
        bool count_down = rows > 2 && columns > 1 && (values[0] == 0 || values[0] == 1);
        for (std::size_t row = 0; row < rows && count_down; ++row) {
            count_down = is_whole(fields(row)[0]) &&
                         values[row * columns] == values[0] + static_cast<double>(row);
        }
        if (count_down) {
            fail(data_[0], "the first column looks like row numbers. Remove it or, if it is data, "
                           "write it with decimals");
        }
        const Fields first = fields(0);
        // pandas writes 0 above a single column that has no name.
        const bool from_pandas = first[0] == "0" && is_like(name_, "*.csv *.tsv");
        bool count_across = (columns > 1 || from_pandas) && (values[0] == 0 || values[0] == 1) &&
                            none_of(fields(1), is_whole);
        for (std::size_t column = 0; column < columns; ++column) {
            count_across &= values[column] == values[0] + static_cast<double>(column);
        }
        const bool count = values[0] == static_cast<double>(rows - 1) &&
                           (columns == 1 || values[1] == static_cast<double>(columns));
        if ((count_across || count) && all_of(first, is_whole)) {
            fail(data_[0],
                 "it looks like a count or like column numbers. Start it with # or, if it "
                 "is data, write it with decimals");
        }
    }

    std::string name_;
    std::string text_;
    TextStyle& style_;
    std::optional<Shape> expected_;
    std::vector<Line> headers_;
    std::vector<Line> data_;
    std::string marks_; ///< The decimal mark, once one was seen.
};

} // namespace

Field read_text(const Path& path, TextStyle& style, const std::optional<Shape>& shape) {
    require(file_size(path) <= max_text_bytes,
            "{} is over the limit of 1 GiB for text; use .npy or NetCDF", path.string());
    return TableParser(path, style, shape).read();
}

} // namespace wingbeat::io
