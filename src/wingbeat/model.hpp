#pragma once

#include <armadillo>
#include <cstddef>
#include <functional>

namespace wingbeat {

/// Advances a block of states, one per column, over the whole window.
/// The argument is moved in: a model may change it and return it.
using Model = std::function<arma::mat(arma::mat)>;

/// Like a Model, but slice k holds the forecast of column k at M equally spaced times, one per
/// column, the last at the window's end. A first one that equals the input is taken as the start.
using RecordingModel = std::function<arma::cube(arma::mat)>;

using StateFunction = std::function<arma::vec(const arma::vec&)>;

/// Lifts the forecast of one state to a block. With threads > 1, `forecast` must be thread-safe.
Model each_state(StateFunction forecast, std::size_t threads = 1);

/// Integrates dx/dt = tendency(x) by the classical Runge-Kutta method.
Model runge_kutta4(StateFunction tendency, double dt, std::size_t steps, std::size_t threads = 1);

} // namespace wingbeat
