#include "formats/netcdf/netcdf_file.hpp"

#include <netcdf_filter.h>

namespace wingbeat::io {
namespace {

constexpr std::size_t values_per_piece = 1 << 16;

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

Shape piece_of(const NetcdfVariable& variable, const Shape& shape, bool in_order) {
    Shape piece = chunks_of(variable, shape);
    piece.resize(shape.size(), 1);
    for (std::size_t axis = 1; axis < shape.size() && in_order; ++axis) {
        const bool rows = *std::max_element(piece.data(), &piece[axis]) > 1;
        piece[axis] = rows ? shape[axis] : piece[axis];
    }
    for (std::size_t axis = shape.size(); axis-- > 0;) {
        const std::size_t times = values_per_piece / size_of(piece);
        piece[axis] = std::min(shape[axis], piece[axis] * std::max<std::size_t>(times, 1));
    }
    return piece;
}

Shape in_source(Shape start, const Variable& variable, const Slice& slice) {
    std::ranges::transform(slice.start_in(variable), start, start.begin(), std::plus());
    return start;
}

} // namespace

void for_each_piece(const NetcdfVariable& variable, const Shape& shape, bool in_order,
                    const std::function<void(const Shape&, const Shape&, std::size_t)>& visit) {
    if (contains(shape, 0)) {
        return;
    }
    const Shape piece = piece_of(variable, shape, in_order);
    Shape start(shape.size() + 1);
    for (std::size_t carry = 1; carry > 0;) {
        Shape count = piece;
        for (std::size_t axis = 0; axis < shape.size(); ++axis) {
            count[axis] = std::min(piece[axis], shape[axis] - start[axis]);
        }
        visit(start, count, size_of(count));
        for (carry = shape.size();
             carry > 0 && (start[carry - 1] += piece[carry - 1]) >= shape[carry - 1]; --carry) {
            start[carry - 1] = 0;
        }
    }
}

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
    int checksum = 0, shuffle = 0, deflate = 0, level = 0;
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

void copy_values(const NetcdfFile& source, const NetcdfVariable& variable, const Slice& record,
                 const NetcdfFile& file, const NetcdfVariable& copy) {
    std::size_t width = 0;
    source.check(nc_inq_type(variable.group, variable.type, nullptr, &width));
    int kind = 0;
    nc_inq_user_type(variable.group, variable.type, nullptr, nullptr, nullptr, nullptr, &kind);
    Values bytes;
    const auto move = [&](const Shape& start, const Shape& count, std::size_t size) {
        bytes.resize(size * width / sizeof(double) + 1);
        source.check(nc_get_vara(variable.group, variable.id,
                                 in_source(start, variable.about, record).data(), count.data(),
                                 bytes.data()));
        const int status =
            nc_put_vara(copy.group, copy.id, start.data(), count.data(), bytes.data());
        if (variable.type == NC_STRING) {
            nc_free_string(size, reinterpret_cast<char**>(bytes.data()));
        } else if (kind == NC_VLEN) {
            nc_free_vlens(size, reinterpret_cast<nc_vlen_t*>(bytes.data()));
        }
        file.check(status);
    };
    for_each_piece(variable, copy.about.shape, false, move);
}

Values read_raw(const NetcdfFile& file, const NetcdfVariable& variable, const Slice& slice) {
    const Variable& about = variable.about;
    require(variable.numeric(), "{}: '{}' does not hold numbers", file.name(), about.name);
    const Shape shape = slice.of(about).shape;
    Values values = room_for(checked_size(shape, fmt::format("{}: '{}'", file.name(), about.name)));
    const auto read = [&](const Shape& start, const Shape& count, std::size_t size) {
        values.resize(values.size() + size);
        file.check(nc_get_vara_double(variable.group, variable.id,
                                      in_source(start, about, slice).data(), count.data(),
                                      &values[values.size() - size]));
    };
    for_each_piece(variable, shape, true, read);
    return values;
}

} // namespace wingbeat::io
