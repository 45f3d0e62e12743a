// Text files: a state as a table, times as blocks of rows, and increments as columns.
#include "formats/text/text_table.hpp"

#include <ostream>

namespace wingbeat::io {
namespace {

constexpr std::string_view list_mark = "# variables:";

TextStyle style_for(const Path& path, const std::string& list) {
    const Path kind = path.extension();
    return {.header = list.empty() ? "" : fmt::format("{} {}\n", list_mark, list),
            .separator = kind == ".csv"   ? ','
                         : kind == ".tsv" ? '\t'
                                          : ' '};
}

class TextWriter : public Writer {
  public:
    TextWriter(Shape shape, TextStyle style, std::string list = "")
        : shape_(std::move(shape)), style_(std::move(style)), list_(std::move(list)) {}

    /// Every value keeps all its digits.
    void write(const Path& path, Content content, std::span<const double> values) override {
        const bool members = content == Content::members;
        const TextStyle style = members ? style_for(path, list_) : style_;
        const bool grid = shape_.size() > 1 || (style.one_row && !shape_.empty());
        const std::size_t columns = members ? values.size() / size_of(shape_)
                                    : grid  ? shape_.back()
                                            : 1;
        const std::size_t rows = values.size() / columns;
        write_file(path, [&](std::ostream& stream) {
            stream << style.header;
            for (std::size_t row = 0; row < rows; ++row) {
                for (std::size_t column = 0; column < columns; ++column) {
                    std::string text = fmt::format(
                        "{}", values[members ? column * rows + row : row * columns + column]);
                    text += is_whole(text) ? ".0" : "";
                    std::ranges::replace(text, '.', style.decimal_comma ? ',' : '.');
                    const bool followed =
                        column + 1 < columns || (columns == 1 && style.decimal_comma);
                    stream << text << std::string_view(&style.separator, followed ? 1 : 0);
                }
                stream << '\n';
            }
        });
    }

    double rehearse(const Path& /*trial*/, std::size_t members) override {
        constexpr std::size_t more_than_binary = 16;
        return static_cast<double>(more_than_binary * members * size_of(shape_));
    }

  private:
    Shape shape_;
    TextStyle style_;
    std::string list_; ///< Of the variables in each increment.
};

/// Gives a table of several states or increments the shape (M, *state shape).
void stack(Field& table, const Expected& expected) {
    const Shape found = table.about.shape;
    Shape one = squeezed(expected.shape);
    const std::size_t size = size_of(one);
    const std::size_t count = table.values.size() / size;
    const bool columns = expected.stack == Axis::member && found.size() == 2 && found[0] == size;
    const bool blocks =
        expected.stack == Axis::time && table.values.size() == count * size &&
        (found.size() == 1 ? one.size() <= 1 : !one.empty() && found[1] == one.back());
    if (columns) {
        Values values;
        for_each_offset({count, size}, {1, count},
                        [&](std::size_t offset) { values.push_back(table.values[offset]); });
        table.values = std::move(values);
    }
    if (columns || blocks) {
        one.insert(one.begin(), count);
        table.about.shape = one;
    } else if (expected.stack == Axis::member && found.size() == 2 && found != one) {
        table.about.shape.insert(table.about.shape.begin(), 1); // Rows are not increments.
    }
}

class TextReader : public Reader {
  public:
    TextReader(const Path& path, const std::optional<Expected>& expected)
        : table_(read_text(path, style_,
                           expected ? std::optional(squeezed(expected->shape)) : std::nullopt)) {
        const bool labelled = style_.header.starts_with(list_mark);
        if (labelled) {
            table_.about.attributes["variables"] =
                style_.header.substr(list_mark.size(), style_.header.find('\n') - list_mark.size());
        }
        if (labelled && expected && expected->stack == Axis::member) {
            const std::size_t rows = style_.one_row ? 1 : table_.about.shape[0];
            table_.about.shape = {rows, table_.values.size() / rows};
            stack(table_, {{rows}, Axis::member});
        } else if (expected) {
            stack(table_, *expected);
        }
        variables_ = {table_.about};
    }

    Values read(std::size_t /*index*/, const Slice& slice) override { return slice.of(table_); }

    [[nodiscard]] std::shared_ptr<Writer> writer(Layout layout) const override {
        TextStyle style = style_;
        style.one_row |= !layout.record.empty();
        return std::make_shared<TextWriter>(layout.variables.front().shape, style);
    }

  private:
    TextStyle style_;
    Field table_;
};

} // namespace

bool is_text(std::string_view first_bytes) {
    return !first_bytes.starts_with("PK\3\4") && !first_bytes.starts_with("\x1f\x8b");
}

std::unique_ptr<Reader> open_text(const Path& path, const std::optional<Expected>& expected) {
    return std::make_unique<TextReader>(path, expected);
}

std::shared_ptr<Writer> create_text(const Variables& variables) {
    return std::make_shared<TextWriter>(variables[0].shape, TextStyle{},
                                        variables[0].attribute("variables"));
}

} // namespace wingbeat::io
