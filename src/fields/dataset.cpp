#include "fields/dataset.hpp"

#include "wingbeat/support/resources.hpp"

#include <filesystem>
#include <fmt/ranges.h>
#include <sstream>
#include <sys/mman.h>

namespace wingbeat::fields {
namespace {

Axis axis_named(const std::string& dimension) {
    static const std::vector<std::pair<Axis, const char*>> table{
        {Axis::time, "*time* t record records"},
        {Axis::member,
         "*member* reali[sz]ation* *ensemble* ens ens[_0-9]* nens mem mbr number perturbation*"},
        {Axis::latitude, "lat lats nlat latitude"},
        {Axis::longitude, "lon lons nlon longitude"},
        {Axis::level,
         "lev levs [inmp]lev lev[_0-9]* *level* nav_lev z nz zaxis* z[lit] z_[lit] layer "
         "depth* height altitude sigma pressure pfull phalf bottom_top* s_rho s_w"}};
    const auto* found =
        find_in(table, true, [&](auto& row) { return is_like(dimension, row.second); });
    return found == nullptr ? Axis::other : found->first;
}

} // namespace

std::size_t size_of(const Shape& shape) {
    return std::reduce(shape.begin(), shape.end(), std::size_t{1}, std::multiplies());
}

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
           is_like(description(), "*spectral?coef* *spherical?harmonic* *fourier?coef*") ||
           any_of(dimensions, [](const std::string& dimension) {
               return is_like(dimension, "nsp nfc spc complex *spectral* *harmonic* *wavenumber*");
           });
}

std::optional<std::size_t> Variable::place_of(const std::string& dimension) const {
    return dimensions.empty() && dimension.empty() && !shape.empty()
               ? 0
               : index_of(dimensions, dimension);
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

std::size_t Variable::length_of(Axis kind) const {
    const std::optional<std::size_t> dimension = dimension_of(kind);
    return dimension ? shape[*dimension] : 1;
}

const Field* Variable::coordinate_along(std::size_t dimension) const {
    const Field* found = nullptr;
    bool scattered = false; // As where both latitude and longitude run along the cells of a mesh.
    for (const auto& candidate : coordinates) {
        const Variable& about = candidate->about;
        if (about.dimensions.size() != 1 || dimensions.empty() ||
            about.dimensions[0] != dimensions[dimension]) {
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
    const auto* found = find_in(coordinates, kind, [](auto& one) { return one->about.measures; });
    return found == nullptr ? nullptr : found->get();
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
        if (field &&
            any_of(field->about.dimensions, [&](auto& name) { return indices.contains(name); })) {
            field = std::make_shared<Field>(Field{of(field->about), of(*field)});
        }
    };
    for_each(variable.coordinates, cut);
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
    return empty()
               ? field.values
               : mapped(offsets_in(field.about), [&](std::size_t at) { return field.values[at]; });
}

void Remarks::warn(const std::string& text) {
    if (!text.empty()) {
        add_once(warnings, text);
    }
}

void Remarks::add(const Remarks& more) {
    append(notes, more.notes);
    for_each(more.warnings, [this](const std::string& text) { warn(text); });
}

const Variable* find_near(const Variables& variables, const std::string& name,
                          const Variable& beside) {
    using Path = std::filesystem::path;
    for (Path group = Path('/' + beside.name).parent_path();; group = group.parent_path()) {
        const std::string full = (group / name).lexically_normal().string().substr(1);
        const Variable* found = find_in(variables, full, &Variable::name);
        if (found != nullptr || !group.has_relative_path()) {
            return found;
        }
    }
}

std::optional<std::size_t> tile_among(const Names& stems, const std::string& stem) {
    const auto number = [](const std::string& text) {
        const std::size_t last = text.find_last_of("0123456789");
        const std::size_t first = text.find_last_not_of("0123456789", last) + 1;
        return last == std::string::npos ? text : text.substr(first, last + 1 - first);
    };
    const auto same = stems.size() == 1 ? 0 : index_of(stems, stem);
    const bool clear = std::ranges::count(stems, number(stem), number) == 1;
    return same || !clear ? same : index_of(stems, number(stem), number);
}

std::size_t checked_size(const Shape& shape, const std::string& what) {
    const double count = std::accumulate(shape.begin(), shape.end(), 1.0, std::multiplies());
    require(count > 0, "{} holds no values: its shape is {}", what, describe(shape));
    internal::require_memory(count * sizeof(double), what);
    return size_of(shape);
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

Shape squeezed(Shape shape) {
    std::erase(shape, 1);
    return shape;
}

Shape joint_shape(const Variables& variables) {
    Shape first = variables.front().shape;
    if (any_of(variables, [&](auto& other) { return other.shape != first; })) {
        const Shape sizes = mapped(variables, &Variable::size);
        return {std::reduce(sizes.begin(), sizes.end())};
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

} // namespace wingbeat::fields
