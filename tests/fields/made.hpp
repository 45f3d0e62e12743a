// Small states in memory.
#pragma once

#include "fields/request.hpp"

#include <gmock/gmock.h>
#include <sstream>

namespace wingbeat::test::made {

using namespace fields;
using testing::Contains, testing::ElementsAre, testing::HasSubstr, testing::IsEmpty;
using Fields = std::vector<Field>;
using Attributes = std::map<std::string, std::string>;

/// `layout` is such as "lat=2 lon=3". A single value fills the field.
inline Field field(const std::string& name, const std::string& layout, Values values,
                   const std::string& units = "", Attributes attributes = {}) {
    Variable about{.name = name, .units = units, .attributes = std::move(attributes)};
    std::istringstream words(layout);
    for (std::string dimension; std::getline(words >> std::ws, dimension, '=');) {
        about.dimensions.push_back(dimension);
        words >> about.shape.emplace_back();
    }
    values.resize(about.size(), values.back());
    return {about, values};
}

inline Field axis(const std::string& name, const Values& values, const std::string& units = "",
                  Attributes attributes = {}) {
    return field(name, fmt::format("{}={}", name, values.size()), values, units,
                 std::move(attributes));
}

inline Attributes standard(const std::string& name) { return {{"standard_name", name}}; }

inline Fields operator+(Fields first, const Fields& second) {
    first.insert(first.end(), second.begin(), second.end());
    return first;
}

inline Fields globe(const Values& latitudes = {-30, 30}, const Values& longitudes = {0, 90}) {
    return {axis("lat", latitudes, "degrees_north"), axis("lon", longitudes, "degrees_east")};
}

inline Fields winds(const std::string& layout) {
    return {field("u", layout, {1}, "m s-1", standard("eastward_wind")),
            field("v", layout, {1}, "m s-1", standard("northward_wind"))};
}

inline Sources source(Fields arrays, const std::string& name = "x.nc") {
    return {in_memory(name, std::move(arrays))};
}

inline State state_of(Fields arrays, Selection selection = {}) {
    return {source(std::move(arrays)), std::move(selection)};
}

struct Posed {
    Problem problem;
    Names warnings;

    explicit Posed(const State& state, const Request& request = {})
        : warnings(pose(state, request, problem).warnings) {}

    [[nodiscard]] Values weights(std::size_t first, std::size_t count) const {
        return {&problem.norm.weights[first], &problem.norm.weights[first] + count};
    }
};

inline auto near(const Values& expected, double tolerance = 1e-9) {
    return testing::Pointwise(testing::NanSensitiveDoubleNear(tolerance), expected);
}

template <class Call> void expect_refusal(Call call, const std::string& cause) {
    EXPECT_THAT(call, testing::ThrowsMessage<std::invalid_argument>(HasSubstr(cause)));
}

} // namespace wingbeat::test::made
