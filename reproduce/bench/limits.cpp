// What one core can do at most: arithmetic in registers, reading memory, and touching new memory.
#include "bench/limits_kernels.hpp"
#include "bench/workloads.hpp"
#include "wingbeat/support/aligned.hpp"

namespace wingbeat::bench {
namespace {

constexpr std::size_t rounds = 100'000;
constexpr std::size_t basis_values = arnoldi_dimension * arnoldi_size;

/// `work` does `items` things and must return 1.
void measure(benchmark::State& timer, std::size_t items, const std::function<double()>& work) {
    for ([[maybe_unused]] const auto iteration : timer) {
        if (!(std::abs(work() - 1) < 1e-9)) {
            timer.SkipWithError("the loop gave a wrong result");
            return;
        }
    }
    timer.SetItemsProcessed(timer.iterations() * static_cast<std::int64_t>(items));
}

void add_arithmetic(internal::Isa isa) {
    const auto kernels = internal::kernels_for<LimitKernels>(isa);
    const std::size_t items = 2 * rounds * LimitKernels::chains * kernels.lanes;
    add(fmt::format("limit/{}/flops", name_of(isa)), [=](benchmark::State& timer) {
        measure(timer, items, [&] { return kernels.multiply_adds(rounds, 0.5); });
    });
    add(fmt::format("limit/{}/instructions", name_of(isa)), [=](benchmark::State& timer) {
        measure(timer, items, [&] { return kernels.with_additions(rounds, 0.5); });
    });
}

} // namespace

void add_limits() {
    for (const internal::Isa isa : internal::all_isas) {
        if (cpu_supports(isa)) {
            add_arithmetic(isa);
        }
    }
    add("limit/read", [](benchmark::State& timer) {
        const auto kernels = internal::kernels_for<LimitKernels>(internal::active_isa());
        const internal::AlignedBuffer basis(basis_values);
        std::fill_n(basis.data(), basis_values, 1.0);
        measure(timer, sizeof(double) * basis_values,
                [&] { return kernels.mean(basis.data(), basis_values); });
    });
    add("limit/touch", [](benchmark::State& timer) {
        touch_memory(basis_values);
        for ([[maybe_unused]] const auto iteration : timer) {
            touch_memory(basis_values);
        }
        timer.SetItemsProcessed(timer.iterations() *
                                static_cast<std::int64_t>(sizeof(double) * basis_values));
    });
}

} // namespace wingbeat::bench
