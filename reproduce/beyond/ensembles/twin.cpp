#include "beyond/ensembles/twin.hpp"

#include "models/lorenz96/lorenz96.hpp"
#include "models/shallow_water/shallow_water.hpp"

namespace wingbeat::reproduce {
namespace {

template <class Dynamics> void set_dynamics(Twin& twin, const Dynamics& dynamics) {
    twin.model = [dynamics](std::size_t steps) { return dynamics.model(steps); };
    twin.advance_plainly = [dynamics](arma::vec& state, std::size_t steps) {
        dynamics.advance_plainly(state, steps);
    };
}

arma::mat lorenz_start(std::size_t size, const internal::RandomStream& stream) {
    const models::Lorenz96 lorenz;
    arma::vec centre = lorenz.initial_state(size, stream.bits(0));
    lorenz.advance_plainly(centre, 1500);
    arma::mat states = arma::repmat(centre, 1, 1 + filter_members);
    for (std::size_t index = 0; index < states.n_elem; ++index) {
        states[index] += 0.3 * portable_gaussian(stream.split(1), index);
    }
    return states;
}

arma::vec random_waves(const internal::RandomStream& stream) {
    const models::ShallowWater water;
    std::vector<models::Drop> drops;
    for (std::size_t index = 0; index < 3; ++index) {
        const internal::RandomStream drop = stream.split(index);
        drops.push_back({1 + drop.bits(0) % 11, 1 + drop.bits(1) % 11, 0.5 + drop.uniform(2)});
    }
    arma::vec state = water.initial_state(drops);
    water.advance_plainly(state, 100 + stream.bits(3) % 100);
    return state;
}

/// A gauge at every third point. Its taper is (1 - (distance / reach)^2)^3, on all three fields.
std::vector<Observation> gauges(const models::ShallowWater& water) {
    constexpr double error = 0.05;
    constexpr double reach = 8;
    const auto offsets = [](std::size_t length, std::size_t from) {
        return arma::vec(
            (arma::regspace(0, static_cast<double>(length - 1)) - static_cast<double>(from)) /
            reach);
    };
    std::vector<Observation> observations;
    for (std::size_t y = 1; y < water.ny; y += 3) {
        for (std::size_t x = 1; x < water.nx; x += 3) {
            const arma::vec squares =
                arma::repmat(arma::square(offsets(water.nx, x)), water.ny, 1) +
                arma::repelem(arma::square(offsets(water.ny, y)), water.nx, 1);
            const arma::vec bump = arma::clamp(1 - squares, 0, 1);
            observations.push_back(
                {y * water.nx + x, error, arma::repmat(arma::square(bump) % bump, 3, 1)});
        }
    }
    return observations;
}

} // namespace

Twin lorenz_twin() {
    constexpr std::size_t size = 40;
    Twin twin{
        .name = "Lorenz-96",
        .weights = arma::ones(size),
        .grid = models::Lorenz96::grid(size),
        .start = [](const internal::RandomStream& stream) { return lorenz_start(size, stream); },
        .interval = 5,
        .cycles = 80,
        .inflation = 1.06};
    set_dynamics(twin, models::Lorenz96{});
    for (std::size_t entry = 0; entry < size; ++entry) {
        twin.observations.push_back({entry, 1});
    }
    return twin;
}

Twin water_twin() {
    const models::ShallowWater water;
    // The energy of small waves on a depth of 1.
    const arma::vec energy{water.gravity / 2, 0.5, 0.5};
    Twin twin{.name = "shallow water",
              .weights = arma::repelem(energy, water.nx * water.ny, 1),
              .grid = water.grid(),
              .start =
                  [size = water.size()](const internal::RandomStream& stream) {
                      arma::mat states(size, 1 + filter_members);
                      for (std::size_t column = 0; column < states.n_cols; ++column) {
                          states.col(column) = random_waves(stream.split(column));
                      }
                      return states;
                  },
              .observations = gauges(water),
              .interval = 20,
              .cycles = 15,
              .inflation = 1.05,
              .correlation = 2};
    set_dynamics(twin, water);
    return twin;
}

Analyses run_filter(const Twin& twin, std::uint64_t seed) {
    const internal::RandomStream stream(seed);
    const arma::mat start = twin.start(stream.split(0));
    arma::vec truth = start.col(0);
    const arma::mat blank(truth.n_elem, twin.cycles);
    Analyses analyses{blank, blank, blank, start.tail_cols(filter_members)};
    for (std::size_t cycle = 0; cycle < twin.cycles; ++cycle) {
        twin.advance_plainly(truth, twin.interval);
        analyses.members.each_col(
            [&](arma::vec& member) { twin.advance_plainly(member, twin.interval); });
        assimilate(analyses.members, truth, twin.observations, twin.inflation,
                   stream.split(1 + cycle));
        analyses.truth.col(cycle) = truth;
        analyses.mean.col(cycle) = mean_member(analyses.members);
        analyses.error.col(cycle) = arma::stddev(analyses.members, 0, 1);
    }
    return analyses;
}

} // namespace wingbeat::reproduce
