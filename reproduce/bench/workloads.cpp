#include "bench/workloads.hpp"

#include "bench/trivial.hpp"
#include "common/sweep.hpp"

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
                add_forecasts(fmt::format("lorenz{}/{}", size, variant),
                              models::Lorenz96{}.model(steps, 1, isa), lorenz_state(size), members,
                              size);
            }
            for (const std::size_t side : {23, 512}) {
                const models::ShallowWater water = basin(side);
                add_forecasts(fmt::format("water{}/{}", side, variant), water.model(steps, 1, isa),
                              water.initial_state(), members, water.nx * water.ny);
            }
        }
    }
}

void add_arnoldi(std::size_t size) {
    add(fmt::format("arnoldi{}/ours", size), [size](benchmark::State& state) {
        for ([[maybe_unused]] const auto iteration : state) {
            state.PauseTiming();
            arma::mat start = random_vectors(size, arnoldi_block, 0, Distribution::uniform);
            state.ResumeTiming();
            IncrementOperator evolve(trivial_problem(size));
            benchmark::DoNotOptimize(
                block_arnoldi(evolve, std::move(start), arnoldi_dimension / arnoldi_block)
                    .dimension());
            state.counters["runs"] = static_cast<double>(evolve.runs());
        }
        state.SetItemsProcessed(state.iterations());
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
        for ([[maybe_unused]] const auto iteration : state) {
            state.counters["runs"] = static_cast<double>(
                perturb(problem, {.method = Method::local, .runs = 16}).model_runs);
        }
        state.SetItemsProcessed(state.iterations());
    });
}

} // namespace

void add(const std::string& name, const std::function<void(benchmark::State&)>& body) {
    benchmark::RegisterBenchmark(name.c_str(), body)->UseRealTime()->Unit(benchmark::kMillisecond);
}

void add_forecasts(const std::string& name, const Model& model, const arma::vec& state,
                   std::size_t members, std::size_t points) {
    add(name, [=](benchmark::State& timer) {
        const arma::mat start = arma::repmat(state, 1, members);
        arma::mat block = start;
        for ([[maybe_unused]] const auto iteration : timer) {
            block = start;
            block = model(std::move(block));
            benchmark::DoNotOptimize(block.memptr());
        }
        timer.SetItemsProcessed(timer.iterations() *
                                static_cast<std::int64_t>(members * points * steps));
    });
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
    add_arnoldi(100'000);
    add_arnoldi(1'000'000);
    add_sweep("sweep/one_state", 1, 1);
    add_sweep("sweep/one_thread", 20, 1);
    add_sweep("sweep/two_threads", 20, 2);
    add_local(10'000);
}

} // namespace wingbeat::bench
