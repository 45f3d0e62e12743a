#include "fields/dataset.hpp"

#include "wingbeat/support/require.hpp"
#include "wingbeat/support/resources.hpp"

#include <algorithm>
#include <filesystem>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <fnmatch.h>
#include <numeric>
#include <sstream>
#include <sys/mman.h>

namespace wingbeat::fields {
namespace {

Axis axis_named(const std::string& dimension) {
    for (const auto& [patterns, axis] :
         {std::pair("*time* t record records", Axis::time),
          std::pair("*member* reali[sz]ation* *ensemble* ens ens[_0-9]* nens mem number",
                    Axis::member),
          std::pair("lat lats nlat latitude", Axis::latitude),
          std::pair("lon lons nlon longitude", Axis::longitude),
          std::pair(
              "lev levs [inmp]lev lev[_0-9]* *level* nav_lev z nz zaxis* z[lit] z_[lit] layer "
              "depth* height altitude sigma pressure pfull phalf bottom_top* s_rho s_w",
              Axis::level)}) {
        if (is_like(dimension, patterns)) {
            return axis;
        }
    }
    return Axis::other;
}

} // namespace

std::size_t Variable::size() const {
    return std::reduce(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
}

std::string Variable::short_name() const { return name.substr(name.rfind('/') + 1); }

std::string Variable::attribute(const std::string& key) const {
    const auto found = attributes.find(key);
    return found == attributes.end() ? "" : found->second;
}

std::string Variable::term(const std::string& list, const std::string& term) const {
    std::istringstream words(attribute(list));
    std::string key;
    for (std::string value; std::getline(words >> std::ws, key, ':') && words >> value;) {
        if (lower_case(key) == lower_case(term)) {
            return value;
        }
    }
    return "";
}

std::string Variable::description() const {
    std::string text;
    for (const char* key : {"standard_name", "long_name", "description"}) {
        text += (text.empty() || attribute(key).empty() ? "" : ", ") + attribute(key);
    }
    return lower_case(text);
}

bool Variable::spectral() const {
    return is_like(attribute("GRIB_gridType"), "sh *_sh *_bf") ||
           is_like(attribute("CDI_grid_type") + attribute("grid_type"), "*spectral* fourier") ||
           std::ranges::any_of(dimensions, [](const std::string& dimension) {
               return is_like(dimension, "nsp nfc *spectral* *harmonic* *wavenumber*");
           });
}

std::optional<std::size_t> Variable::place_of(const std::string& dimension) const {
    const auto place =
        static_cast<std::size_t>(std::ranges::find(dimensions, dimension) - dimensions.begin());
    return place < shape.size() && (!dimensions.empty() || dimension.empty()) ? std::optional(place)
                                                                              : std::nullopt;
}

Axis Variable::axis(std::size_t dimension) const {
    if (const Field* along = coordinate_along(dimension)) {
        return along->about.measures;
    }
    return dimensions.empty() ? Axis::other : axis_named(dimensions[dimension]);
}

std::optional<std::size_t> Variable::dimension_of(Axis kind) const {
    std::optional<std::size_t> longest;
    for (std::size_t dimension = 0; dimension < dimensions.size(); ++dimension) {
        if (axis(dimension) == kind && (!longest || shape[dimension] > shape[*longest])) {
            longest = dimension;
        }
    }
    return longest;
}

const Field* Variable::coordinate_along(std::size_t dimension) const {
    const Field* found = nullptr;
    bool scattered = false; // As where both latitude and longitude run along the cells of a mesh.
    for (const auto& candidate : coordinates) {
        const Variable& about = candidate->about;
        if (about.dimensions.size() != 1 || about.dimensions[0] != dimensions[dimension]) {
            continue;
        }
        if (about.short_name() == dimensions[dimension]) {
            return candidate.get();
        }
        if (about.measures != Axis::other) {
            found = found == nullptr ? candidate.get() : found;
            scattered |= found->about.measures != about.measures;
        }
    }
    return scattered ? nullptr : found;
}

const Field* Variable::coordinate(Axis kind) const {
    const auto found = std::ranges::find(coordinates, kind,
                                         [](const auto& field) { return field->about.measures; });
    return found == coordinates.end() ? nullptr : found->get();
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

Shape Slice::start_in(const Variable& variable) const {
    Shape start(variable.shape.size());
    for (const auto& [dimension, index] : indices) {
        if (const auto place = variable.place_of(dimension)) {
            start[*place] = index;
        }
    }
    return start;
}

Variable Slice::of(Variable variable) const {
    for (const auto& cut : indices) {
        const std::optional<std::size_t> place = variable.place_of(cut.first);
        if (place && variable.dimensions.empty()) {
            variable.shape.erase(variable.shape.begin());
        } else if (place) {
            variable.shape[*place] = 1;
        }
    }
    const auto cut = [&](std::shared_ptr<const Field>& field) {
        if (field && std::ranges::any_of(field->about.dimensions,
                                         [&](auto& name) { return indices.contains(name); })) {
            field = std::make_shared<Field>(Field{of(field->about), of(*field)});
        }
    };
    std::ranges::for_each(variable.coordinates, cut);
    cut(variable.steps);
    return variable;
}

Shape Slice::offsets_in(const Variable& variable) const {
    Shape shape = of(Variable{.shape = variable.shape, .dimensions = variable.dimensions}).shape;
    shape.insert(shape.begin(), variable.shape.size() - shape.size(), 1);
    const Shape strides = strides_of(variable.shape);
    const Shape start = start_in(variable);
    const auto first = std::inner_product(start.begin(), start.end(), strides.begin(), 0UL);
    Shape offsets;
    for_each_offset(shape, strides, [&](std::size_t offset) { offsets.push_back(first + offset); });
    return offsets;
}

Values Slice::of(const Field& field) const {
    if (empty()) {
        return field.values;
    }
    Values values;
    for (const std::size_t offset : offsets_in(field.about)) {
        values.push_back(field.values[offset]);
    }
    return values;
}

void Remarks::warn(const std::string& text) {
    if (!text.empty() && std::ranges::count(warnings, text) == 0) {
        warnings.push_back(text);
    }
}

const Variable* find_near(const std::vector<Variable>& variables, const std::string& name,
                          const Variable& beside) {
    using Path = std::filesystem::path;
    for (Path group = Path('/' + beside.name).parent_path();; group = group.parent_path()) {
        const std::string full = (group / name).lexically_normal().string().substr(1);
        if (const auto found = std::ranges::find(variables, full, &Variable::name);
            found != variables.end()) {
            return &*found;
        }
        if (!group.has_relative_path()) {
            return nullptr;
        }
    }
}

std::optional<std::size_t> tile_among(const Names& stems, const std::string& stem) {
    const auto number = [](const std::string& text) {
        const std::size_t last = text.find_last_of("0123456789");
        const std::size_t first = text.find_last_not_of("0123456789", last) + 1;
        return last == std::string::npos ? text : text.substr(first, last + 1 - first);
    };
    auto found = stems.size() == 1 ? stems.begin() : std::ranges::find(stems, stem);
    if (found == stems.end() && std::ranges::count(stems, number(stem), number) == 1) {
        found = std::ranges::find(stems, number(stem), number);
    }
    return found == stems.end() ? std::nullopt : std::optional(found - stems.begin());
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

Values room_for(std::size_t size) {
    Values values;
    values.reserve(size);
    constexpr std::size_t huge_page = 2 << 20;
    void* start = values.data();
    std::size_t bytes = size * sizeof(double);
    if (std::align(huge_page, huge_page, start, bytes) != nullptr) {
        madvise(start, bytes - bytes % huge_page, MADV_HUGEPAGE);
    }
    return values;
}

std::string describe(const Shape& shape) { return fmt::format("({})", fmt::join(shape, ", ")); }

std::string listed(const Names& names) {
    constexpr std::size_t most = 12;
    const std::size_t shown = names.size() > most + 1 ? most : names.size();
    return fmt::format("{}{}", fmt::join(std::span(names).first(shown), ", "),
                       shown < names.size() ? fmt::format(" and {} more", names.size() - shown)
                                            : "");
}

Shape squeezed(Shape shape) {
    std::erase(shape, 1);
    return shape;
}

Shape joint_shape(const std::vector<Variable>& variables) {
    Shape first = variables.front().shape;
    std::size_t total = 0;
    for (const Variable& variable : variables) {
        total += variable.size();
    }
    if (std::ranges::any_of(variables, [&](auto& other) { return other.shape != first; })) {
        return {total};
    }
    first.insert(first.begin(), variables.size() > 1 ? 1 : 0, variables.size());
    return first;
}

Shape strides_of(const Shape& shape) {
    Shape strides(shape.size());
    std::exclusive_scan(shape.rbegin(), shape.rend(), strides.rbegin(), std::size_t{1},
                        std::multiplies());
    return strides;
}

std::string lower_case(std::string text) {
    std::ranges::transform(text, text.begin(), [](unsigned char c) { return std::tolower(c); });
    return text;
}

bool is_like(const std::string& name, std::string_view patterns) {
    const std::string lower = lower_case(name);
    for (std::size_t at = 0; at < patterns.size();) {
        const std::string pattern(patterns.substr(at, patterns.find(' ', at) - at));
        if (fnmatch(pattern.c_str(), lower.c_str(), 0) == 0) {
            return true;
        }
        at += pattern.size() + 1;
    }
    return false;
}

} // namespace wingbeat::fields
