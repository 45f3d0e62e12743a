// From what a user asks for to the library's Problem. Messages name the command's options.
#pragma once

#include "fields/companions.hpp"
#include "wingbeat/problem.hpp"

namespace wingbeat::fields {

/// A number for one variable or, without a name, for all. In an array the name is an index along
/// the first axis.
struct Assignment {
    std::optional<std::string> variable{};
    double value = 0;
};
using Assignments = std::vector<Assignment>;

/// Both ends are included. Longitudes run eastwards, across the date line if need be.
struct Range {
    std::string coordinate{};
    double from = 0;
    double to = 0;
};
/// Ranges of one coordinate add up, and different coordinates must all hold.
using Region = std::vector<Range>;

/// An energy norm also chooses the variables, so it is asked for in the state's Selection.
struct Request {
    Assignment amplitude{}; ///< The norm of a perturbation, or the rms of one variable in it.
    std::vector<PerEntry> weights{};
    Assignments variable_weights{};
    bool area_weights = false;
    bool euclidean = false; ///< Weights of 1 are meant, whatever the units and the model.
    PerEntry target{};
    Region region{};
    Region perturb_region{};
    PerEntry error{};
    Assignments lower{};
    Assignments upper{};
    Names periodic{};             ///< Dimensions, or the numbers of an array's axes.
    bool global_longitude = true; ///< One that goes round the globe is periodic too.
    Names stacked{};              ///< The variables along the first axis of an array, if known.
};

/// Sets the state, amplitude, norm, bounds and grid of `problem`. A grid that it has already stays,
/// and so does a norm with a transform unless another is asked for. The remarks begin with the
/// state's own warnings.
Remarks pose(const State& state, const Request& request, Problem& problem);

/// In an array whose stacked variables are known, the index of this one. Else `name` itself.
std::string name_in(const State& state, const Request& request, const std::string& name);

/// A variable that is in the sources but is not perturbed needs none, and may be named all the
/// same.
Bounds bounds_of(const State& state, const Request& request);

/// 1 inside and 0 outside. A variable that lacks one of the coordinates lies outside.
arma::vec mask_of(const State& state, const Region& region);

/// Their product with the state is the mean of a variable over `region`, by area and layer mass.
arma::vec mean_weights(const State& state, const std::string& name, const Region& region,
                       Remarks& remarks);

/// Of the selection's norm. Those of `given` that are cell areas replace the grid's. The others
/// multiply, and may stand in for layers of unknown mass. The notes say what was matched.
arma::vec energy_weights(const State& state, const std::vector<PerEntry>& given, Remarks& remarks);

Grid grid_of(const State& state, const Request& request, Remarks& remarks);

/// Of a variable or, in an array, of an index along the first axis.
inline arma::span entries_of(const State& state, const std::string& name) {
    const auto [first, end] = state.range_of(name);
    return arma::span(first, end - 1);
}

/// Whether the search may change this entry.
inline bool perturbed(const Norm& norm, std::size_t entry) {
    const auto allows = [entry](const arma::vec& mask) {
        return mask.is_empty() || mask[entry] > 0;
    };
    return allows(norm.weights) && allows(norm.source) && allows(norm.error);
}

/// From states or increments in a row.
inline arma::mat columns_of(const Values& values, const State& state) {
    return {values.data(), state.size(), values.size() / state.size()};
}

/// An empty `product` stands for ones.
inline void multiply(arma::vec& product, const arma::vec& factor) {
    product = product.is_empty() ? factor : arma::vec(product % factor);
}

} // namespace wingbeat::fields
