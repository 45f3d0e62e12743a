#include "wingbeat/support/parallel.hpp"

#include "wingbeat/support/resources.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <sched.h>
#include <thread>
#include <vector>

namespace wingbeat::internal {

void parallel_for(std::size_t count, std::size_t threads,
                  const std::function<void(std::size_t)>& task) {
    std::atomic<std::size_t> next = 0;
    std::atomic<bool> failed = false;
    std::exception_ptr failure;
    const auto work = [&] {
        for (std::size_t index = next++; index < count && !failed; index = next++) {
            try {
                task(index);
            } catch (...) {
                if (!failed.exchange(true)) {
                    failure = std::current_exception();
                }
            }
        }
    };
    {
        std::vector<std::jthread> others;
        for (std::size_t thread = 1; thread < std::min(threads, count); ++thread) {
            others.emplace_back(work);
        }
        work();
    }
    if (failure) {
        std::rethrow_exception(failure);
    }
}

std::size_t available_threads() {
    cpu_set_t cores;
    const double count = sched_getaffinity(0, sizeof cores, &cores) == 0
                             ? CPU_COUNT(&cores)
                             : static_cast<int>(std::thread::hardware_concurrency());
    const double affordable = address_space_limit() / (8 * blas_buffer_bytes);
    return static_cast<std::size_t>(std::max(1.0, std::min(count, affordable)));
}

} // namespace wingbeat::internal
