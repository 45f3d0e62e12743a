// NumPy's .npy files, format versions 1 to 3.
#pragma once

#include "formats/dataset.hpp"

namespace wingbeat::io {

struct NpyStyle {
    bool big_endian = false;
    bool fortran_order = false;
};

/// Also reads integers and booleans, which serve as weights and masks.
Dataset read_npy(const Path& path, NpyStyle& style);

void write_npy(const Path& path, const Variable& variable, std::span<const double> values,
               const NpyStyle& style = {});

} // namespace wingbeat::io
