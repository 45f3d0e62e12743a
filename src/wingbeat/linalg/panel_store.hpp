// A tall matrix cut into panels of rows. Each panel is contiguous, so one pass over the matrix
// reads memory or the disk in order, and works on one cache-sized piece at a time.
#pragma once

#include "wingbeat/linalg/panel_kernels.hpp"
#include "wingbeat/support/aligned.hpp"
#include "wingbeat/support/scratch_file.hpp"

#include <optional>

namespace wingbeat::internal {

struct PanelLayout {
    explicit PanelLayout(std::size_t total_rows);

    [[nodiscard]] double bytes(std::size_t columns) const;

    std::size_t panels;
    std::size_t rows;
    std::size_t stride;
};

class PanelStore {
  public:
    /// With a directory, the matrix lives in a file there, which has no name and so goes with the
    /// process. All its space is reserved now: a disk that fills later cannot stop the solve.
    PanelStore(std::size_t rows, std::size_t capacity, const std::filesystem::path& directory);

    [[nodiscard]] const PanelLayout& layout() const { return layout_; }

    /// Valid until the next read.
    [[nodiscard]] Panel read(std::size_t panel, std::size_t first_column, std::size_t count) const;
    void write(std::size_t panel, std::size_t first_column, Panel columns);

  private:
    [[nodiscard]] std::size_t offset(std::size_t panel, std::size_t column) const {
        return (panel * capacity_ + column) * layout_.stride;
    }

    PanelLayout layout_;
    std::size_t capacity_;
    AlignedBuffer buffer_; ///< The whole matrix, or with a file one panel of it.
    std::optional<ScratchFile> file_;
};

} // namespace wingbeat::internal
