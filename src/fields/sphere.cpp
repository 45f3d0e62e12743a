#include "fields/sphere.hpp"

#include "fields/matching.hpp"

namespace wingbeat::fields {

std::optional<Positions> positions_of(const Variable& variable) {
    const Field* latitude = variable.coordinate(Axis::latitude);
    const Field* longitude = variable.coordinate(Axis::longitude);
    if (latitude == nullptr || longitude == nullptr) {
        return std::nullopt;
    }
    Variable columns{.name = variable.name};
    for (std::size_t axis = 0; axis < variable.dimensions.size(); ++axis) {
        const std::string& name = variable.dimensions[axis];
        if ((latitude->about.has(name) || longitude->about.has(name)) &&
            (variable.axis(axis) != Axis::time || variable.shape[axis] > 1)) {
            columns.dimensions.push_back(name);
            columns.shape.push_back(variable.shape[axis]);
        }
    }
    return Positions{columns, spread(*latitude, columns), spread(*longitude, columns)};
}

std::optional<std::string> global_longitude(const Variable& variable) {
    const Field* longitude = variable.coordinate(Axis::longitude);
    const Field* latitude = variable.coordinate(Axis::latitude);
    if (longitude == nullptr || longitude->about.shape.empty() ||
        (latitude != nullptr && longitude->about.shape.size() == 1 &&
         latitude->about.dimensions == longitude->about.dimensions)) {
        return {};
    }
    // The middle row of a curvilinear grid stands for all.
    const std::size_t length = longitude->about.shape.back();
    const double* row = longitude->values.data() + longitude->values.size() / length / 2 * length;
    double turned = 0;
    double widest = 0;
    for (std::size_t point = 1; point < length; ++point) {
        const double step = std::remainder(row[point] - row[point - 1], 360);
        turned += step;
        widest = std::max(widest, std::abs(step));
    }
    const double gap = 360 - std::abs(turned);
    const bool closes = gap > 0.01 * widest && gap < 1.01 * widest;
    return closes ? std::optional(longitude->about.dimensions.back()) : std::nullopt;
}

std::vector<const Variable*> tiles_of(const State& state, const Variable& variable) {
    std::vector<const Variable*> tiles{&variable};
    for (const Variable& other : state.data().variables) {
        if (other.name != variable.name && other.short_name() == variable.short_name()) {
            tiles.push_back(&other);
        }
    }
    return tiles;
}

} // namespace wingbeat::fields
