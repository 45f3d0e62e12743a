// The product, its peers and the limits of the hardware, side by side. goals.py reads the result.
#include "bench/peers.hpp"
#include "bench/workloads.hpp"
#include "common/sweep.hpp"
#include "models/plain_kernels.hpp"
#include "wingbeat/support/blas_threads.hpp"

using namespace wingbeat;
using namespace wingbeat::bench;
using namespace wingbeat::reproduce;

namespace {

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
        const auto spun_up = [size] { return lorenz_state(size); };
        const auto add_odeint = [&](const char* name, auto advance) {
            add_forecasts(fmt::format("lorenz{}/{}", size, name),
                          column_by_column([=](double* state, std::size_t count) {
                              advance(state, count, steps, lorenz.forcing, lorenz.dt);
                          }),
                          spun_up, 8, size);
        };
        add_odeint("odeint", lorenz_by_odeint<false>);
        add_odeint("odeint_aligned", lorenz_by_odeint<true>);
        add_forecasts(
            fmt::format("lorenz{}/plain", size),
            column_by_column([=](double* state, std::size_t count) {
                models::advance_lorenz96_plainly({count, steps, lorenz.forcing, lorenz.dt}, state);
            }),
            spun_up, 1, size);
    }
    for (const std::size_t side : {23, 512}) {
        const models::ShallowWater water = basin(side);
        add_forecasts(
            fmt::format("water{}/plain", side), plain_water(water, steps),
            [water] { return water.initial_state(); }, 1, water.nx * water.ny);
    }
    const auto add_arnoldi = [](const char* name, auto solve, auto... options) {
        add_factorisations(fmt::format("arnoldi{}/{}", arnoldi_size, name), arnoldi_size, 1,
                           [=](const arma::mat& start, benchmark::State&) {
                               return solve(start.memptr(), start.n_elem, arnoldi_dimension,
                                            options...);
                           });
    };
    add_arnoldi("spectra", arnoldi_by_spectra, false);
    add_arnoldi("spectra_huge_pages", arnoldi_by_spectra, true);
    add_arnoldi("arpack", arnoldi_by_arpack);
    add("sweep/naive", naive_sweep);
}

} // namespace

int main(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    internal::use_one_blas_thread();
    keep_freed_memory(); // The sweep does this anyway. Now the order of the runs does not matter.
    add_product_benchmarks();
    add_peers();
    add_limits();
    benchmark::AddCustomContext("isa", name_of(internal::active_isa()));
    return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 1;
}
