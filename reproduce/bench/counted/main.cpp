// Under Callgrind, each piece of work leaves a profile of its own. Otherwise it is just timed.
#include "bench/counted/counted.hpp"
#include "wingbeat/support/blas_threads.hpp"

#include <benchmark/benchmark.h>

wingbeat::bench::Counted::Counted(const std::string& name, const std::function<Work()>& prepare) {
    benchmark::RegisterBenchmark(name.c_str(), [name, prepare](benchmark::State& timer) {
        const Work work = prepare();
        std::size_t runs = 0;
        for ([[maybe_unused]] const auto iteration : timer) {
            CALLGRIND_TOGGLE_COLLECT;
            runs = work();
            CALLGRIND_TOGGLE_COLLECT;
            CALLGRIND_DUMP_STATS_AT(name.c_str());
        }
        timer.counters["runs"] = static_cast<double>(runs);
    })->UseRealTime();
}

int main(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    wingbeat::internal::use_one_blas_thread();
    CALLGRIND_START_INSTRUMENTATION; // Loading the libraries goes faster without.
    return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 1;
}
