#include "cli/inputs.hpp"

#include "formats/netcdf/netcdf.hpp"
#include "formats/text/text_lines.hpp"
#include "wingbeat/support/require.hpp"

#include <fmt/format.h>
#include <set>

namespace wingbeat::cli {
namespace {

arma::vec weights_in(const Path& path, const io::StateFile& state) {
    arma::vec weights(state.read_weights(path));
    for (std::size_t entry = 0; entry < state.size(); ++entry) {
        if (state.missing(entry)) {
            weights[entry] = 0;
        } else if (!std::isfinite(weights[entry]) || weights[entry] < 0) {
            internal::reject("weights must be finite and not negative, but {} has {} at {}",
                             path.string(),
                             std::isnan(weights[entry]) ? "NaN or a fill value"
                                                        : fmt::format("{}", weights[entry]),
                             state.data().place_of(entry));
        }
    }
    return weights;
}

/// A pole gets 0: a weight of rounding size would allow a huge increment there.
arma::vec area_weights(const io::StateFile& state) {
    internal::require(state.format() == io::Format::netcdf,
                      "--area-weights needs the latitudes of a NetCDF file; use --weights");
    io::Values latitudes;
    for (const io::Variable& variable : state.data().variables) {
        io::Dataset found = io::read_latitude(state.path(), variable);
        const double to_degrees =
            found.variables.front().units.starts_with("rad") ? 180 / arma::datum::pi : 1;
        std::ranges::for_each(found.values, [=](double& value) { value *= to_degrees; });
        internal::require(
            io::append_as(variable, found.variables.front(), found.values, true, latitudes),
            "the latitudes do not fit '{}'", variable.name);
    }
    for (std::size_t entry = 0; entry < latitudes.size(); ++entry) {
        const double degrees = state.missing(entry) ? 90 : std::abs(latitudes[entry]);
        if (!(degrees < 90.0001)) {
            internal::reject("the latitude at {} is {}", state.data().place_of(entry),
                             latitudes[entry]);
        }
        latitudes[entry] = degrees > 89.9999 ? 0 : std::cos(degrees * arma::datum::pi / 180);
    }
    return {latitudes};
}

void warn_of_mixed_units(const io::StateFile& state) {
    std::set<std::string> units;
    Names listed;
    for (const io::Variable& variable : state.data().variables) {
        units.insert(variable.units);
        listed.push_back(fmt::format("{} in '{}'", variable.name, variable.units));
    }
    if (units.size() > 1) {
        warn(fmt::format(
            "the norm mixes different units without weights ({}); see --variable-weights",
            fmt::join(listed, ", ")));
    }
}

/// A dimension that the main variable lacks is a staggered twin of the one in its place, if that
/// one is about as long.
std::string axis_name(const io::Variable& variable, std::size_t axis, const io::Variable& main) {
    if (variable.dimensions.empty()) {
        return std::to_string(axis);
    }
    const std::size_t place = axis + main.shape.size() - variable.shape.size();
    const bool twin = place < main.shape.size() &&
                      std::ranges::count(main.dimensions, variable.dimensions[axis]) == 0 &&
                      std::ranges::count(variable.dimensions, main.dimensions[place]) == 0 &&
                      std::max(variable.shape[axis], main.shape[place]) <=
                          std::min(variable.shape[axis], main.shape[place]) + 1;
    const std::string& name = twin ? main.dimensions[place] : variable.dimensions[axis];
    const auto before = variable.dimensions.begin() + static_cast<std::ptrdiff_t>(axis);
    return name + std::string(static_cast<std::size_t>(
                                  std::count(variable.dimensions.begin(), before, name)),
                              '\'');
}

} // namespace

void warn(const std::string& text) {
    if (!text.empty()) {
        fmt::print(stderr, "wingbeat: warning: {}\n", text);
    }
}

void check_output(const Path& output, const std::vector<Path>& inputs) {
    for (const Path& input : inputs) {
        std::error_code absent;
        internal::require(input.empty() || (!equivalent(input, output, absent) &&
                                            weakly_canonical(absolute(input)) !=
                                                weakly_canonical(absolute(output))),
                          "the output {} would overwrite {}, which this command also uses",
                          output.string(), input.string());
    }
    io::check_writable(output);
}

void for_each_assigned(const io::StateFile& state, const std::string& option,
                       const Names& assignments,
                       const std::function<void(std::size_t entry, double value)>& set) {
    for (const std::string& text : assignments) {
        const std::size_t sign = text.rfind('=');
        const double value = io::number_in(text.substr(sign + 1)).value_or(NAN);
        internal::require(std::isfinite(value), "{} takes NAME=NUMBER, not '{}'", option, text);
        const auto [first, end] = sign == std::string::npos
                                      ? std::pair(std::size_t{0}, state.size())
                                      : state.range_of(text.substr(0, sign));
        for (std::size_t entry = first; entry < end; ++entry) {
            set(entry, value);
        }
    }
}

bool sets_weights(const NormArguments& given) {
    return given.euclidean || given.area_weights || !given.weights.empty() ||
           !given.variable_weights.empty();
}

arma::vec weights_of(const NormArguments& given, const io::StateFile& state) {
    arma::vec weights =
        given.weights.empty() ? arma::ones(state.size()) : weights_in(given.weights, state);
    if (given.area_weights) {
        weights %= area_weights(state);
    }
    for (const std::string& text : given.variable_weights) {
        internal::require(text.find('=') != std::string::npos,
                          "--variable-weights takes NAME=NUMBER, not '{}'", text);
    }
    for_each_assigned(
        state, "--variable-weights", given.variable_weights, [&](std::size_t entry, double weight) {
            internal::require(weight >= 0,
                              "weights must not be negative, but one of --variable-weights is {}",
                              weight);
            weights[entry] *= weight;
        });
    if (given.weights.empty() && given.variable_weights.empty() && !given.euclidean) {
        warn_of_mixed_units(state);
    }
    for (std::size_t entry = 0; entry < state.size(); ++entry) {
        weights[entry] = state.missing(entry) ? 0 : weights[entry];
        if (weights[entry] > 0 && !std::isfinite(state.data().values[entry])) {
            internal::reject("{} has {} at {}; give that point the weight 0 to leave it out",
                             state.path().string(),
                             std::isnan(state.data().values[entry]) ? "NaN" : "Inf",
                             state.data().place_of(entry));
        }
    }
    return arma::all(weights == 1) ? arma::vec() : weights;
}

arma::vec target_of(const NormArguments& given, const io::StateFile& state) {
    return given.target.empty() ? arma::vec() : weights_in(given.target, state);
}

Grid grid_of(const io::StateFile& state, const Names& periodic) {
    const std::vector<io::Variable>& variables = state.data().variables;
    const io::Variable& main = *std::ranges::max_element(
        variables, {}, [](const io::Variable& one) { return one.shape.size(); });
    Grid grid;
    std::map<std::string, std::size_t> axes;
    for (const io::Variable& variable : variables) {
        Grid::Field field{.shape = variable.shape};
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
    }
    for (const std::string& name : periodic) {
        Names known;
        for (const auto& axis : axes) {
            known.push_back(axis.first);
        }
        internal::require(axes.contains(name), "--periodic: the state has no axis '{}'; it has {}",
                          name, fmt::join(known, ", "));
        grid.axes[axes[name]].periodic = true;
    }
    return grid;
}

arma::mat increments_in(const Path& path, const io::StateFile& state) {
    const io::Values values = state.read_increments(path);
    arma::mat vectors(values.data(), state.size(), values.size() / state.size());
    for (const arma::uword index : arma::uvec(arma::find_nonfinite(vectors))) {
        const std::size_t entry = index % state.size();
        if (std::isfinite(state.data().values[entry])) {
            internal::reject("{} has NaN or Inf at {} of vector {}", path.string(),
                             state.data().place_of(entry), index / state.size() + 1);
        }
        vectors[index] = 0;
    }
    return vectors;
}

} // namespace wingbeat::cli
