#include "formats/netcdf/netcdf_pieces.hpp"

#include <algorithm>
#include <netcdf_filter.h>

namespace wingbeat::io {
namespace {

constexpr std::size_t values_per_piece = 1 << 20;

/// Cut to `shape`. Empty if the variable is not chunked.
Shape chunks_of(const NetcdfVariable& variable, const Shape& shape) {
    int storage = NC_CONTIGUOUS;
    Shape chunks(shape.size());
    nc_inq_var_chunking(variable.group, variable.id, &storage, chunks.data());
    for (std::size_t axis = 0; axis < shape.size(); ++axis) {
        chunks[axis] =
            std::clamp<std::size_t>(shape[axis], 1, std::max<std::size_t>(chunks[axis], 1));
    }
    return storage == NC_CHUNKED ? chunks : Shape{};
}

Shape piece_of(const NetcdfVariable& variable, const Shape& shape) {
    Shape piece = chunks_of(variable, shape);
    piece.resize(shape.size(), 1);
    for (std::size_t axis = shape.size(); axis-- > 0;) {
        const std::size_t times = values_per_piece / Variable{.shape = piece}.size();
        piece[axis] = std::min(shape[axis], piece[axis] * std::max<std::size_t>(times, 1));
    }
    return piece;
}

} // namespace

void copy_storage(const NetcdfVariable& variable, const NetcdfFile& file,
                  const NetcdfVariable& copy, bool filters) {
    const Shape chunks = chunks_of(variable, copy.about.shape);
    if (chunks.empty()) {
        return;
    }
    file.check(nc_def_var_chunking(copy.group, copy.id, NC_CHUNKED, chunks.data()));
    if (!filters || variable.type == NC_STRING) {
        return;
    }
    int checksum = 0;
    int shuffle = 0;
    int deflate = 0;
    int level = 0;
    nc_inq_var_fletcher32(variable.group, variable.id, &checksum);
    nc_inq_var_deflate(variable.group, variable.id, &shuffle, &deflate, &level);
    if (checksum != 0) {
        file.check(nc_def_var_fletcher32(copy.group, copy.id, checksum));
    }
    if (shuffle != 0 || deflate != 0) {
        file.check(nc_def_var_deflate(copy.group, copy.id, shuffle, deflate, level));
    }
    std::size_t count = 0;
    nc_inq_var_filter_ids(variable.group, variable.id, &count, nullptr);
    std::vector<unsigned> ids(count);
    nc_inq_var_filter_ids(variable.group, variable.id, &count, ids.data());
    for (const unsigned id : ids) {
        nc_inq_var_filter_info(variable.group, variable.id, id, &count, nullptr);
        std::vector<unsigned> settings(count);
        nc_inq_var_filter_info(variable.group, variable.id, id, &count, settings.data());
        if (id >= H5Z_FILTER_SZIP) { // One that this library cannot write is left out.
            nc_def_var_filter(copy.group, copy.id, id, count, settings.data());
        }
    }
}

void copy_values(const NetcdfFile& source, const NetcdfVariable& variable,
                 const std::optional<Slice>& record, const NetcdfFile& file,
                 const NetcdfVariable& copy) {
    const Shape& shape = copy.about.shape;
    if (copy.about.size() == 0) {
        return;
    }
    const Shape piece = piece_of(variable, shape);
    const Shape origin = start_of(variable.about, record);
    Values bytes(checked_size(piece, variable.about.name)); // No type is wider.
    for (Shape to(origin.size()); to.back() == 0;) {
        Shape from = origin;
        Shape count = piece;
        for (std::size_t axis = 0; axis < shape.size(); ++axis) {
            from[axis] += to[axis];
            count[axis] = std::min(piece[axis], shape[axis] - to[axis]);
        }
        source.check(
            nc_get_vara(variable.group, variable.id, from.data(), count.data(), bytes.data()));
        const int status = nc_put_vara(copy.group, copy.id, to.data(), count.data(), bytes.data());
        if (variable.type == NC_STRING) {
            nc_free_string(Variable{.shape = count}.size(), reinterpret_cast<char**>(bytes.data()));
        }
        file.check(status);
        std::size_t axis = shape.size();
        for (; axis > 0 && (to[axis - 1] += piece[axis - 1]) >= shape[axis - 1]; --axis) {
            to[axis - 1] = 0;
        }
        to.back() = axis == 0 ? 1 : 0; // The spare entry marks the end.
    }
}

} // namespace wingbeat::io
