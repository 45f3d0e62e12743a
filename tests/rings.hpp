// Problems on a ring that every method can solve: they have a grid, records and an adjoint.
#pragma once

#include "models/built_in.hpp"
#include "models/lorenz96/lorenz96.hpp"
#include "support.hpp"

namespace wingbeat::test {

inline constexpr std::array all_methods{Method::arnoldi, Method::full,    Method::local,
                                        Method::learned, Method::adjoint, Method::automatic,
                                        Method::stand_in};

inline Problem lorenz_ring(std::size_t size, std::size_t steps, double amplitude,
                           std::uint64_t seed = 0) {
    const models::Lorenz96 lorenz;
    arma::vec state = 8 + random_vectors(size, 1, seed);
    lorenz.advance_plainly(state, 500);
    return {.model = lorenz.model(steps),
            .state = state,
            .amplitude = amplitude,
            .grid = models::Lorenz96::grid(size),
            .records = models::recording(lorenz.model(steps / 10), 10),
            .adjoint = lorenz.adjoint(state, steps)};
}

inline Problem without_adjoint(Problem problem) {
    problem.adjoint = nullptr;
    return problem;
}

inline Problem forecasts_only(Problem problem) {
    problem.records = nullptr;
    return without_adjoint(std::move(problem));
}

/// Of the linearisation, by the adjoint, in the Euclidean norm.
inline arma::mat jacobian_of(const Problem& problem) {
    return problem.adjoint(arma::eye(problem.state.n_elem, problem.state.n_elem)).t();
}

/// With the linearisation as its stand-in, made rough by this share.
inline Problem with_stand_in(Problem problem, double roughness = 0.1) {
    const arma::mat matrix =
        jacobian_of(problem) + roughness * random_matrix(problem.state.n_elem, 9);
    problem.stand_ins = {{linear_problem(matrix).model, linear_problem(matrix.t()).model}};
    return without_adjoint(std::move(problem));
}

inline double share_of(double growth, double best) { return std::log(growth) / std::log(best); }

} // namespace wingbeat::test
