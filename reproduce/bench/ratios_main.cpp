// Runs the product and its peers side by side, then prints each ratio beside its goal.
#include "bench/peers.hpp"
#include "bench/workloads.hpp"
#include "common/sweep.hpp"
#include "models/plain_kernels.hpp"
#include "wingbeat/support/blas_threads.hpp"

using namespace wingbeat;
using namespace wingbeat::bench;
using namespace wingbeat::reproduce;

namespace {

/// Counted in shallow_water_kernels.cpp: 10 for the stresses, 18 per face, 15 for the update.
constexpr double operations_per_cell = 61;

Model column_by_column(const std::function<void(double* state, std::size_t size)>& advance) {
    return [advance](arma::mat states) {
        for (arma::uword member = 0; member < states.n_cols; ++member) {
            advance(states.colptr(member), states.n_rows);
        }
        return states;
    };
}

Model plain_water(const models::ShallowWater& water, std::size_t length) {
    return column_by_column([=](double* state, std::size_t) {
        models::advance_shallow_water_plainly(
            {water.nx, water.ny, true, length, water.gravity, water.dt / water.dx}, state);
    });
}

arma::vec by_dense_svd(const arma::mat& matrix) {
    arma::mat left;
    arma::vec values;
    arma::mat right;
    arma::svd_econ(left, values, right, matrix);
    return right.col(0);
}

/// One state of Table 2, as the paper describes the work.
void naive_sweep(benchmark::State& timer) {
    Settings settings = table2_settings();
    settings.states = 1;
    Testbed testbed = water_testbed(settings, models::Setup::paper);
    testbed.model = [](std::size_t length) { return plain_water(basin(23), length); };
    for ([[maybe_unused]] const auto iteration : timer) {
        IncrementOperator evolve(testbed.problem(0));
        arma::mat vectors = by_dense_svd(evolved_increment_matrix(evolve));
        for (const char* start : {"random", "chord"}) {
            for (const std::size_t block : settings.blocks) {
                for (const std::size_t iterations : settings.iterations) {
                    const Krylov krylov = block_arnoldi(
                        evolve, start_block(testbed, settings, 0, start, block), iterations);
                    vectors.insert_cols(0, krylov.basis().head_cols(krylov.dimension()) *
                                               by_dense_svd(krylov.hessenberg()));
                }
            }
        }
        benchmark::DoNotOptimize(testbed.distances(0, vectors, {1, steps}).max());
    }
    timer.SetItemsProcessed(timer.iterations());
}

void add_peers() {
    const models::Lorenz96 lorenz;
    for (const std::size_t size : {50, 1000}) {
        add_forecasts(fmt::format("lorenz{}/odeint", size),
                      column_by_column([=](double* state, std::size_t count) {
                          lorenz_by_odeint(state, count, steps, lorenz.forcing, lorenz.dt);
                      }),
                      lorenz_state(size), 8, size);
        add_forecasts(
            fmt::format("lorenz{}/plain", size),
            column_by_column([=](double* state, std::size_t count) {
                models::advance_lorenz96_plainly({count, steps, lorenz.forcing, lorenz.dt}, state);
            }),
            lorenz_state(size), 1, size);
    }
    for (const std::size_t side : {23, 512}) {
        const models::ShallowWater water = basin(side);
        add_forecasts(fmt::format("water{}/plain", side), plain_water(water, steps),
                      water.initial_state(), 1, water.nx * water.ny);
    }
    add("arnoldi1000000/spectra", [](benchmark::State& timer) {
        const arma::vec start = random_vectors(1'000'000, 1, 0, Distribution::uniform);
        for ([[maybe_unused]] const auto iteration : timer) {
            benchmark::DoNotOptimize(
                arnoldi_by_spectra(start.memptr(), start.n_elem, arnoldi_dimension));
        }
        timer.SetItemsProcessed(timer.iterations());
    });
    add("sweep/naive", naive_sweep);
    add("peak", [](benchmark::State& timer) {
        std::size_t operations = 0;
        for ([[maybe_unused]] const auto iteration : timer) {
            operations += burn_arithmetic();
        }
        timer.SetItemsProcessed(static_cast<std::int64_t>(operations));
    });
}

class Rates : public benchmark::ConsoleReporter {
  public:
    Rates() : ConsoleReporter(OO_None) {}

    /// With repetitions, only the median is shown and kept.
    void ReportRuns(const std::vector<Run>& runs) override {
        for (const Run& run : runs) {
            if (run.aggregate_name == "median" || run.repetitions == 1) {
                rates_[run.run_name.function_name] = run.counters.at("items_per_second");
                ConsoleReporter::ReportRuns({run});
            }
        }
    }

    void print_ratio(const std::string& ours, const std::string& peer, double goal) const {
        if (rates_.contains(ours) && rates_.contains(peer)) {
            const double ratio = rates_.at(ours) / rates_.at(peer);
            fmt::print("{:<28} {:<24} {:6.2f} {:5} {}\n", ours, peer, ratio, goal,
                       ratio >= goal ? "met" : "missed");
        }
    }

    void print_share_of_peak(const std::string& ours) const {
        if (rates_.contains(ours) && rates_.contains("peak")) {
            fmt::print("{:<28} {:.0f}% of the arithmetic peak of {:.0f} GFLOP/s\n", ours,
                       100 * operations_per_cell * rates_.at(ours) / rates_.at("peak"),
                       rates_.at("peak") / 1e9);
        }
    }

  private:
    std::map<std::string, double> rates_;
};

void print_goals(const Rates& rates) {
    const std::string isa = name_of(internal::active_isa());
    fmt::print("\n{:<28} {:<24} {:>6} {:>5}\n", "work", "against", "ratio", "goal");
    for (const std::string model : {"lorenz50/", "lorenz1000/"}) {
        rates.print_ratio(model + "avx512/block8", model + "odeint", 4);
        rates.print_ratio(model + "avx2/block8", model + "odeint", 2.5);
        rates.print_ratio(model + isa + "/block1", model + "plain", 1);
    }
    for (const std::string model : {"water23/", "water512/"}) {
        rates.print_ratio(model + isa + "/block8", model + "plain", 2.5);
        rates.print_ratio(model + isa + "/block1", model + "plain", 1);
        rates.print_share_of_peak(model + isa + "/block8");
    }
    rates.print_ratio("arnoldi1000000/ours", "arnoldi1000000/spectra", 3);
    rates.print_ratio("sweep/one_thread", "sweep/naive", 8);
    rates.print_ratio("sweep/two_threads", "sweep/one_thread", 1.8);
}

} // namespace

int main(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    internal::use_one_blas_thread();
    add_product_benchmarks();
    add_peers();
    Rates rates;
    benchmark::RunSpecifiedBenchmarks(&rates);
    print_goals(rates);
}
