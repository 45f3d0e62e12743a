// What both sides of each ratio compute. Items are point-steps, solves or states.
// Benchmarks that compute the same thing each give a counter "answer", and those must agree.
#pragma once

#include "common/testbed.hpp"

#include <benchmark/benchmark.h>

namespace wingbeat::bench {

constexpr std::size_t steps = reproduce::paper_window;
constexpr std::size_t arnoldi_size = 1'000'000;
constexpr std::size_t arnoldi_dimension = 96;
constexpr std::size_t arnoldi_block = 8;

/// Registers a benchmark that is timed by the wall clock.
void add(const std::string& name, const std::function<void(benchmark::State&)>& body);

/// Forecasts of `members` copies of one state, which has `points` grid points. It is made only if
/// the benchmark runs, because the timing check starts the program hundreds of times.
void add_forecasts(const std::string& name, const Model& model,
                   const std::function<arma::vec()>& make_state, std::size_t members,
                   std::size_t points);

/// Arnoldi factorisations of `size` unknowns from a random block. `solve` returns the answer.
void add_factorisations(const std::string& name, std::size_t size, std::size_t block,
                        const std::function<double(arma::mat start, benchmark::State&)>& solve);

/// Takes memory, writes to each page and frees it.
void touch_memory(std::size_t doubles);

arma::vec lorenz_state(std::size_t size);

/// `side` counts the ghost ring.
models::ShallowWater basin(std::size_t side);

/// The trivial model, on a zero state. See trivial_step.
Problem trivial_problem(std::size_t size);

/// In bytes, since the process began.
double peak_memory();

void add_product_benchmarks();
void add_atmosphere();
void add_limits();

} // namespace wingbeat::bench
