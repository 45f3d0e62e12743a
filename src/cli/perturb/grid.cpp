// Where the entries of the state lie.
#include "cli/earth/sphere.hpp"
#include "cli/perturb/topic.hpp"
#include "wingbeat/support/require.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace wingbeat::cli {
namespace {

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

class GridTopic : public Topic {
  public:
    void declare(Parser& parser) override {
        parser.group = "The method";
        parser.list("--periodic", periodic_, "AXIS",
                    "Dimensions or axis numbers, beside a global longitude");
    }

    void prepare(Job& job) override {
        Names periodic = periodic_;
        for (const io::Variable& variable : job.state.data().variables) {
            const std::optional<std::string> name = global_longitude(variable);
            if (name && std::ranges::count(periodic, *name) == 0) {
                periodic.push_back(*name);
                job.notes.push_back(fmt::format("Periodic: {}, which goes round the globe", *name));
            }
        }
        const Grid grid = grid_of(job.state, periodic);
        if (job.problem.grid.axes.empty()) {
            job.problem.grid = grid;
        }
        job.inputs["--periodic"] = joined(periodic_);
    }

  private:
    Names periodic_;
};

} // namespace

std::unique_ptr<Topic> grid_topic() { return std::make_unique<GridTopic>(); }

} // namespace wingbeat::cli
