#include "formats/dataset.hpp"

#include "wingbeat/support/require.hpp"
#include "wingbeat/support/resources.hpp"

#include <algorithm>
#include <fmt/format.h>
#include <numeric>

namespace wingbeat::io {
namespace {

/// For each axis of `to`, the stride of the axis of `from` that stands for it, or 0.
std::optional<Shape> matching_strides(const Variable& to, const Variable& from, bool by_name) {
    Shape strides(to.shape.size());
    std::size_t stride = 1;
    for (std::size_t axis = from.shape.size(); axis-- > 0; stride *= from.shape[axis]) {
        if (from.shape[axis] == 1) {
            continue;
        }
        // By place, the last axes line up, as in NumPy's broadcasting.
        const std::size_t place =
            by_name
                ? static_cast<std::size_t>(std::ranges::find(to.dimensions, from.dimensions[axis]) -
                                           to.dimensions.begin())
                : axis + to.shape.size() - from.shape.size();
        if (place >= to.shape.size() || to.shape[place] != from.shape[axis] ||
            strides[place] != 0) {
            return std::nullopt;
        }
        strides[place] = stride;
    }
    return strides;
}

} // namespace

std::size_t Variable::size() const {
    return std::reduce(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
}

Names Dataset::names() const {
    Names result(variables.size());
    std::ranges::transform(variables, result.begin(), &Variable::name);
    return result;
}

std::size_t Dataset::offset_of(std::size_t variable) const {
    std::size_t offset = 0;
    for (std::size_t before = 0; before < variable; ++before) {
        offset += variables[before].size();
    }
    return offset;
}

std::span<const double> Dataset::values_of(std::size_t variable) const {
    return std::span(values).subspan(offset_of(variable), variables[variable].size());
}

std::string Dataset::place_of(std::size_t entry) const {
    const Variable* variable = variables.data();
    for (; entry >= variable->size(); ++variable) {
        entry -= variable->size();
    }
    Shape index(variable->shape.size());
    for (std::size_t axis = index.size(); axis-- > 0; entry /= variable->shape[axis]) {
        index[axis] = entry % variable->shape[axis];
    }
    return fmt::format("{}[{}]", variable->dimensions.empty() ? "index " : variable->name,
                       fmt::join(index, ", "));
}

Format format_of(const Path& path) {
    const std::string start = read_file(path, 8);
    if (start.starts_with("\x93NUMPY")) {
        return Format::npy;
    }
    if (start.starts_with("\x89HDF") ||
        (start.starts_with("CDF") && start.size() > 3 && start[3] >= 1 && start[3] <= 5)) {
        return Format::netcdf;
    }
    for (const auto& [magic, kind] :
         {std::pair("GRIB", "GRIB"), std::pair("PK\3\4", "a zip or .npz"),
          std::pair("\x1f\x8b", "gzip")}) {
        internal::require(!start.starts_with(magic),
                          "{} is {} data; wingbeat reads text, .npy and NetCDF", path.string(),
                          kind);
    }
    internal::require(format_named_by(path).value_or(Format::text) == Format::text,
                      "{} does not begin as a {} file does", path.string(),
                      path.extension().string());
    return Format::text;
}

std::optional<Format> format_named_by(const Path& path) {
    std::string extension = path.extension();
    std::ranges::transform(extension, extension.begin(),
                           [](unsigned char letter) { return std::tolower(letter); });
    if (extension == ".npy") {
        return Format::npy;
    }
    if (extension == ".nc" || extension == ".nc4" || extension == ".cdf") {
        return Format::netcdf;
    }
    if (extension == ".txt" || extension == ".csv" || extension == ".tsv") {
        return Format::text;
    }
    return std::nullopt;
}

std::size_t checked_size(const Shape& shape, const std::string& what) {
    double count = 1;
    for (const std::size_t length : shape) {
        count *= static_cast<double>(length);
    }
    internal::require(count > 0, "{} holds no values: its shape is {}", what, describe(shape));
    internal::require_memory(count * sizeof(double), what);
    return Variable{.shape = shape}.size();
}

std::string describe(const Shape& shape) { return fmt::format("({})", fmt::join(shape, ", ")); }

Shape squeezed(Shape shape) {
    std::erase(shape, 1);
    return shape;
}

bool append_as(const Variable& to, const Variable& from, std::span<const double> values,
               bool repeat, Values& result) {
    if (!repeat && to.size() != from.size()) {
        return false;
    }
    std::optional<Shape> strides;
    if (!to.dimensions.empty() && !from.dimensions.empty()) {
        strides = matching_strides(to, from, true);
    }
    if (!strides && squeezed(to.shape) == squeezed(from.shape)) {
        result.insert(result.end(), values.begin(), values.end());
        return true;
    }
    strides = strides ? strides : matching_strides(to, from, false);
    if (strides) {
        for_each_offset(to.shape, *strides,
                        [&](std::size_t offset) { result.push_back(values[offset]); });
    }
    return strides.has_value();
}

} // namespace wingbeat::io
