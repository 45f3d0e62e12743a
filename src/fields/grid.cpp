// Where the entries of the state lie.
#include "fields/request.hpp"
#include "fields/sphere.hpp"

namespace wingbeat::fields {
namespace {

/// A dimension that the main variable lacks is a staggered twin of the one in its place, if that
/// one is about as long.
std::string axis_name(const Variable& variable, std::size_t axis, const Variable& main) {
    if (variable.dimensions.empty()) {
        return std::to_string(axis);
    }
    const std::size_t place = axis + main.shape.size() - variable.shape.size();
    const bool twin = place < main.shape.size() && !main.has(variable.dimensions[axis]) &&
                      !variable.has(main.dimensions[place]) &&
                      std::max(variable.shape[axis], main.shape[place]) <=
                          std::min(variable.shape[axis], main.shape[place]) + 1;
    const std::string& name = twin ? main.dimensions[place] : variable.dimensions[axis];
    // A second axis of the same name, as a matrix has, gets a prime.
    return name +
           std::string(std::ranges::count(std::span(variable.dimensions).first(axis), name), '\'');
}

} // namespace

Grid grid_of(const State& state, const Request& request, Remarks& remarks) {
    Names periodic = request.periodic;
    for (const Variable& variable : state.data().variables) {
        const std::optional<std::string> name = global_longitude(variable);
        if (name && request.global_longitude && !contains(periodic, *name)) {
            periodic.push_back(*name);
            remarks.notes.push_back(fmt::format("Periodic: {}, which goes round the globe", *name));
        }
    }
    const Variables& variables = state.data().variables;
    const Variable main =
        std::ranges::max(variables, {}, [](auto& one) { return one.shape.size(); });
    Grid grid;
    std::map<std::string, std::size_t> axes;
    for (const Variable& variable : variables) {
        Grid::Field field{.shape = variable.shape, .name = state.named() ? variable.name : ""};
        for (std::size_t axis = 0; axis < variable.shape.size(); ++axis) {
            const std::size_t index =
                axes.try_emplace(axis_name(variable, axis, main), grid.axes.size()).first->second;
            grid.axes.resize(std::max(grid.axes.size(), index + 1));
            grid.axes[index].length = std::max(grid.axes[index].length, variable.shape[axis]);
            field.axes.push_back(index);
            if (!variable.dimensions.empty()) {
                axes.try_emplace(variable.dimensions[axis], index);
            }
        }
        grid.fields.push_back(field);
        const Field* latitude = variable.coordinate(Axis::latitude);
        const auto points =
            latitude && latitude->about.rank() == 1 ? positions_of(variable) : std::nullopt;
        if (points && points->columns.shape == Shape{latitude->values.size()} &&
            variable.coordinate(Axis::longitude)->values.size() > 1) {
            Grid::Axis& axis = grid.axes[axes.at(points->columns.dimensions[0])];
            axis.positions =
                arma::join_rows(arma::vec(points->latitudes), arma::vec(points->longitudes));
            axis.on_sphere = true;
        }
    }
    for (const std::string& name : periodic) {
        require(axes.contains(name), "--periodic: the state has no axis '{}'; it has {}", name,
                joined(mapped(axes, [](auto& axis) { return axis.first; }), ", "));
        grid.axes[axes[name]].periodic = true;
    }
    return grid;
}

} // namespace wingbeat::fields
