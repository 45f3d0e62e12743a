// Time and peak memory of whole solves on large states. Each runs in a process of its own, because
// a process's peak never falls.
#include "bench/workloads.hpp"
#include "models/built_in.hpp"
#include "wingbeat/support/blas_threads.hpp"

#include <ctime>
#include <fstream>
#include <sys/mman.h>
#include <sys/wait.h>
#include <unistd.h>

using namespace wingbeat;
using namespace wingbeat::bench;

namespace {

struct Measured {
    double seconds, cpu_seconds, bytes, bytes_read, growth, fingerprint;
};

double bytes_read() {
    std::string label;
    double bytes = NAN;
    std::ifstream("/proc/self/io") >> label >> bytes;
    return bytes;
}

Measured measure(const Problem& problem, const Options& options) {
    const auto start = std::chrono::steady_clock::now();
    const std::clock_t cpu_start = std::clock();
    const Result result = perturb(problem, options);
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    return {time.count(),     static_cast<double>(std::clock() - cpu_start) / CLOCKS_PER_SEC,
            peak_memory(),    bytes_read(),
            result.growth(0), arma::accu(arma::abs(result.perturbations))};
}

Measured in_own_process(const std::function<Problem()>& problem, const Options& options) {
    void* shared =
        mmap(nullptr, sizeof(Measured), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    const pid_t child = shared == MAP_FAILED ? -1 : fork();
    if (child == 0) {
        try {
            *static_cast<Measured*>(shared) = measure(problem(), options);
        } catch (const std::exception& error) {
            fmt::print(stderr, "{}\n", error.what());
            _exit(1);
        }
        _exit(0);
    }
    int status = 1;
    if (child < 0 || waitpid(child, &status, 0) < 0 || status != 0) {
        throw std::runtime_error("a solve failed");
    }
    return *static_cast<Measured*>(shared);
}

Problem lorenz_problem(std::size_t size) {
    // Tiling a short ring gives a state on the attractor without a long spin-up.
    return {models::Lorenz96{}.model(steps), arma::repmat(lorenz_state(100'000), size / 100'000, 1),
            reproduce::lorenz_amplitude, Norm{}, models::Lorenz96::grid(size)};
}

template <std::size_t records> Problem recording_problem(std::size_t size) {
    Problem problem = lorenz_problem(size);
    problem.records = models::recording(models::Lorenz96{}.model(steps / records), records);
    return problem;
}

/// A smooth pattern on a square, which drifts and grows unevenly. The model holds nothing but its
/// 20 records.
Problem smooth_problem(std::size_t size) {
    const auto side = static_cast<std::size_t>(std::sqrt(static_cast<double>(size)));
    const arma::vec wave = arma::sin(arma::linspace(0, 2 * arma::datum::pi, side + 1).head(side));
    Problem problem{.state = arma::vectorise(2 + wave * wave.t()),
                    .amplitude = 1,
                    .grid = {{{side, true}, {side, true}}}};
    problem.records = [=](const arma::mat& states) {
        arma::cube records(states.n_rows, 20, states.n_cols, arma::fill::none);
        for (std::size_t index = 0; index < records.n_cols * records.n_slices; ++index) {
            const double* from = index % records.n_cols == 0
                                     ? states.colptr(index / records.n_cols)
                                     : &records[(index - 1) * states.n_rows];
            for (std::size_t row = 0; row < side; ++row) {
                const double* line = from + (row + side / 1000 + 1) % side * side;
                for (std::size_t point = 0; point < side; ++point) {
                    records[(index * side + row) * side + point] =
                        line[point] * (1 + 0.05 * wave[row] * wave[point]);
                }
            }
        }
        return records;
    };
    return problem;
}

void add_scaling(const std::string& name, Problem (*problem)(std::size_t), const Options& options,
                 std::size_t largest = 10'000'000) {
    for (std::size_t size = 100'000; size <= largest; size *= 10) {
        add(fmt::format("scale/{}/{}", name, size), [=](benchmark::State& timer) {
            for ([[maybe_unused]] const auto iteration : timer) {
                const Measured solve = in_own_process([=] { return problem(size); }, options);
                const auto values = static_cast<double>(size);
                timer.counters["ns_per_value"] = 1e9 * solve.cpu_seconds / values;
                timer.counters["peak_vectors"] = solve.bytes / (sizeof(double) * values);
            }
        });
    }
}

void add_streaming(const std::string& name, Problem (*problem)(std::size_t)) {
    add("disk/" + name, [=](benchmark::State& timer) {
        const auto make = [=] { return problem(10'000'000); };
        Options options{.block = 4, .iterations = 16, .workdir = "."};
        for ([[maybe_unused]] const auto iteration : timer) {
            options.memory = 0;
            const Measured held = in_own_process(make, options);
            options.memory = 1'500'000'000;
            const Measured streamed = in_own_process(make, options);
            timer.counters["resident_GB"] = streamed.bytes / 1e9;
            timer.counters["read_GB"] = streamed.bytes_read / 1e9;
            timer.counters["in_memory_GB"] = held.bytes / 1e9;
            timer.counters["in_memory_seconds"] = held.seconds;
            timer.counters["time_ratio"] = streamed.seconds / held.seconds;
            timer.counters["difference"] = std::abs(streamed.growth / held.growth - 1) +
                                           std::abs(streamed.fingerprint / held.fingerprint - 1);
        }
    });
}

} // namespace

int main(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    internal::use_one_blas_thread();
    add_scaling("arnoldi", trivial_problem,
                {.block = arnoldi_block, .iterations = arnoldi_dimension / arnoldi_block});
    add_scaling("local", lorenz_problem, {.method = Method::local, .runs = 16});
    const Options learning{.method = Method::learned, .runs = 12, .threads = 1};
    add_scaling("learned10", recording_problem<10>, learning, 1'000'000);
    add_scaling("learned20", recording_problem<20>, learning, 1'000'000);
    add_scaling("smooth20", smooth_problem, learning);
    add_streaming("trivial", trivial_problem);
    add_streaming("lorenz", lorenz_problem);
    return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 1;
}
