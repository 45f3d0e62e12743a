// Forecasts of the built-in models, singly and in blocks, and their adjoints.
#include "bench/counted/counted.hpp"
#include "models/atmosphere/atmosphere.hpp"
#include "models/lorenz96/lorenz96.hpp"
#include "models/shallow_water/shallow_water.hpp"

namespace wingbeat::bench {
namespace {

Work applying(const Model& model, const arma::vec& vector, std::size_t columns = 1) {
    return [model, block = arma::mat(arma::repmat(vector, 1, columns))] {
        return static_cast<std::size_t>(model(block).n_cols);
    };
}

template <class Dynamics>
std::array<Counted, 3> all_of(const std::string& name, Dynamics dynamics,
                              const std::function<arma::vec()>& state) {
    return {{{"model/" + name + "/single", [=] { return applying(dynamics.model(40), state()); }},
             {"model/" + name + "/block", [=] { return applying(dynamics.model(20), state(), 8); }},
             {"model/" + name + "/adjoint",
              [=] { return applying(dynamics.adjoint(state(), 10), state()); }}}};
}

[[maybe_unused]] const auto lorenz96 = all_of(
    "lorenz96", models::Lorenz96{}, [] { return models::Lorenz96{}.initial_state(1000, 0); });
[[maybe_unused]] const auto shallow_water = all_of(
    "shallow_water", models::ShallowWater{}, [] { return models::ShallowWater{}.initial_state(); });

enum class Direction { forecast, tangent, transpose };

Work atmosphere_for_an_hour(Direction direction) {
    constexpr double hour = 3600;
    const models::atmosphere::Atmosphere atmosphere({.truncation = 21, .levels = 2});
    const arma::vec state = atmosphere.spun_up(0, 0);
    if (direction == Direction::forecast) {
        return applying(atmosphere.model(hour), state);
    }
    const StandIn linear = atmosphere.linearisation(state, hour);
    const Model& map = direction == Direction::tangent ? linear.tangent : linear.transpose;
    return applying(map, linear.reduce ? arma::vec(linear.reduce(state)) : state);
}

[[maybe_unused]] const std::array<Counted, 3> atmosphere{
    {{"model/atmosphere/single", [] { return atmosphere_for_an_hour(Direction::forecast); }},
     {"model/atmosphere/tangent", [] { return atmosphere_for_an_hour(Direction::tangent); }},
     {"model/atmosphere/adjoint", [] { return atmosphere_for_an_hour(Direction::transpose); }}}};

} // namespace
} // namespace wingbeat::bench
