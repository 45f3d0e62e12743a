#include "wingbeat/linalg/panel_store.hpp"

#include "wingbeat/support/resources.hpp"

#include <algorithm>
#include <fmt/format.h>

namespace wingbeat::internal {
namespace {

constexpr std::size_t max_panel_rows = 512; // A tile of the kernels then fits the L1 cache.
constexpr std::size_t stride_padding = 8;   // Keeps a panel's columns in different cache sets.

/// The fewest panels that will do, or one more if that needs less padding.
std::size_t panel_count(std::size_t rows) {
    const auto padded = [rows](std::size_t panels) {
        return panels * round_up(ceil_div(rows, panels), panel_row_unit);
    };
    const std::size_t fewest = ceil_div(rows, max_panel_rows);
    return fewest > 0 && padded(fewest + 1) < padded(fewest) ? fewest + 1 : fewest;
}

} // namespace

PanelLayout::PanelLayout(std::size_t total_rows)
    : panels(panel_count(total_rows)),
      rows(panels == 0 ? 0 : round_up(ceil_div(total_rows, panels), panel_row_unit)),
      stride(rows + stride_padding) {}

double PanelLayout::bytes(std::size_t columns) const {
    return static_cast<double>(panels * stride * sizeof(double)) * static_cast<double>(columns);
}

PanelStore::PanelStore(std::size_t rows, std::size_t capacity,
                       const std::filesystem::path& directory)
    : layout_(rows), capacity_(capacity), buffer_(0) {
    const double bytes = layout_.bytes(capacity);
    if (directory.empty()) {
        require_memory(bytes, fmt::format("a basis of {} vectors", capacity));
        buffer_ = AlignedBuffer(offset(layout_.panels, 0));
        return;
    }
    buffer_ = AlignedBuffer(offset(1, 0));
    file_.emplace(directory, "basis");
    file_->reserve(bytes);
}

Panel PanelStore::read(std::size_t panel, std::size_t first_column, std::size_t count) const {
    if (!file_) {
        return {buffer_.data() + offset(panel, first_column), layout_.rows, layout_.stride, count,
                buffer_.data() + offset((panel + 1) % layout_.panels, first_column)};
    }
    file_->read(offset(panel, first_column) * sizeof(double), buffer_.data(),
                count * layout_.stride * sizeof(double));
    return {buffer_.data(), layout_.rows, layout_.stride, count};
}

void PanelStore::write(std::size_t panel, std::size_t first_column, Panel columns) {
    const std::size_t count = columns.columns * layout_.stride;
    if (file_) {
        file_->write(offset(panel, first_column) * sizeof(double), columns.values,
                     count * sizeof(double));
    } else {
        std::copy_n(columns.values, count, buffer_.data() + offset(panel, first_column));
    }
}

} // namespace wingbeat::internal
