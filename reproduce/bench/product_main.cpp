// The product alone, for the timing check. It needs no peer.
#include "bench/workloads.hpp"
#include "wingbeat/support/blas_threads.hpp"

int main(int argc, char** argv) {
    benchmark::Initialize(&argc, argv);
    wingbeat::internal::use_one_blas_thread();
    wingbeat::bench::add_product_benchmarks();
    return benchmark::RunSpecifiedBenchmarks() > 0 ? 0 : 1;
}
