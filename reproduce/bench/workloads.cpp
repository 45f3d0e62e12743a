#include "bench/workloads.hpp"

#include "bench/trivial.hpp"
#include "common/sweep.hpp"
#include "wingbeat/support/aligned.hpp"

#include <sys/resource.h>

namespace wingbeat::bench {
namespace {

using namespace reproduce;

void add_kernels() {
    for (const internal::Isa isa : internal::all_isas) {
        if (!cpu_supports(isa)) {
            continue;
        }
        for (const std::size_t members : {1, 8}) {
            const std::string variant = fmt::format("{}/block{}", name_of(isa), members);
            for (const std::size_t size : {50, 1000}) {
                add_forecasts(
                    fmt::format("lorenz{}/{}", size, variant),
                    models::Lorenz96{}.model(steps, 1, isa), [size] { return lorenz_state(size); },
                    members, size);
            }
            for (const std::size_t side : {23, 512}) {
                const models::ShallowWater water = basin(side);
                add_forecasts(
                    fmt::format("water{}/{}", side, variant), water.model(steps, 1, isa),
                    [water] { return water.initial_state(); }, members, water.nx * water.ny);
            }
        }
    }
}

void add_arnoldi(const std::string& name, std::size_t size, std::size_t block) {
    add_factorisations(name, size, block, [=](arma::mat start, benchmark::State& state) {
        if (block == 1) { // Where the peers start.
            trivial_step(start.memptr(), start.memptr(), size);
        }
        IncrementOperator evolve(trivial_problem(size));
        const double residual =
            block_arnoldi(evolve, std::move(start), arnoldi_dimension / block).residual();
        state.counters["runs"] = static_cast<double>(evolve.runs());
        return residual;
    });
}

void add_sweep(const std::string& name, std::size_t states, std::size_t threads) {
    add(name, [=](benchmark::State& state) {
        Settings settings = table2_settings();
        settings.states = states;
        settings.threads = threads;
        Testbed testbed = water_testbed(settings, models::Setup::paper);
        std::atomic<std::size_t> runs = 0;
        testbed.model = [&runs, original = testbed.model](std::size_t length) -> Model {
            return [&runs, model = original(length)](arma::mat block) {
                runs += block.n_cols;
                return model(std::move(block));
            };
        };
        for ([[maybe_unused]] const auto iteration : state) {
            runs = 0;
            benchmark::DoNotOptimize(sweep(testbed, settings).regi.rows.size());
        }
        state.counters["runs"] = static_cast<double>(runs);
        state.SetItemsProcessed(state.iterations() * static_cast<std::int64_t>(states));
    });
}

void add_local(std::size_t size) {
    add(fmt::format("local{}/ours", size), [size](benchmark::State& state) {
        const Problem problem{models::Lorenz96{}.model(steps), lorenz_state(size), lorenz_amplitude,
                              Norm{}, models::Lorenz96::grid(size)};
        const Options options{.method = Method::local, .runs = 16};
        // Not timed: the first solve also pays for the growth of the heap.
        state.counters["runs"] = static_cast<double>(perturb(problem, options).model_runs);
        for ([[maybe_unused]] const auto iteration : state) {
            benchmark::DoNotOptimize(perturb(problem, options).model_runs);
        }
        state.SetItemsProcessed(state.iterations());
    });
}

} // namespace

void add(const std::string& name, const std::function<void(benchmark::State&)>& body) {
    benchmark::RegisterBenchmark(name.c_str(), body)->UseRealTime()->Unit(benchmark::kMillisecond);
}

void add_forecasts(const std::string& name, const Model& model,
                   const std::function<arma::vec()>& make_state, std::size_t members,
                   std::size_t points) {
    add(name, [=](benchmark::State& timer) {
        const arma::vec state = make_state();
        const arma::mat start = arma::repmat(state, 1, members);
        arma::mat block = start;
        for ([[maybe_unused]] const auto iteration : timer) {
            block = start;
            block = model(std::move(block));
        }
        timer.counters["answer"] = arma::norm(block.tail_cols(1) - state);
        timer.SetItemsProcessed(timer.iterations() *
                                static_cast<std::int64_t>(members * points * steps));
    });
}

void add_factorisations(const std::string& name, std::size_t size, std::size_t block,
                        const std::function<double(arma::mat start, benchmark::State&)>& solve) {
    add(name, [=](benchmark::State& timer) {
        for ([[maybe_unused]] const auto iteration : timer) {
            timer.PauseTiming();
            arma::mat start = random_vectors(size, block, 0, Distribution::uniform);
            // A virtual machine's host takes idle memory back. Fetching it again can take as long
            // as the solve, and would fall on whichever side happens to run after a pause.
            touch_memory(size * (arnoldi_dimension + 3 * arnoldi_block));
            timer.ResumeTiming();
            timer.counters["answer"] = solve(std::move(start), timer);
        }
        timer.SetItemsProcessed(timer.iterations());
    });
}

void touch_memory(std::size_t doubles) {
    const internal::AlignedBuffer memory(doubles);
    for (std::size_t at = 0; at < doubles; at += 4096 / sizeof(double)) {
        static_cast<volatile double*>(memory.data())[at] = 0;
    }
}

arma::vec lorenz_state(std::size_t size) {
    const models::Lorenz96 lorenz;
    return lorenz.model(500)(lorenz.initial_state(size, 0));
}

models::ShallowWater basin(std::size_t side) { return {models::Setup::paper, side - 2, side - 2}; }

Problem trivial_problem(std::size_t size) {
    const Model model = [](arma::mat states) {
        states.each_col([](arma::vec& column) {
            trivial_step(column.memptr(), column.memptr(), column.n_elem);
        });
        return states;
    };
    return {model, arma::vec(size), 1};
}

double peak_memory() {
    rusage usage{};
    getrusage(RUSAGE_SELF, &usage);
    return 1024 * static_cast<double>(usage.ru_maxrss);
}

void add_product_benchmarks() {
    add_kernels();
    add_arnoldi("arnoldi100000/ours", 100'000, arnoldi_block);
    add_arnoldi("arnoldi1000000/block8", arnoldi_size, arnoldi_block);
    add_arnoldi("arnoldi1000000/block1", arnoldi_size, 1);
    add_sweep("sweep/one_state", 1, 1);
    add_sweep("sweep/one_thread", 8, 1);
    add_sweep("sweep/two_threads", 8, 2);
    add_local(10'000);
    add_atmosphere();
}

} // namespace wingbeat::bench
