#include "runner/blas_start.hpp"

#include "wingbeat/support/blas_threads.hpp"
#include "wingbeat/support/parallel.hpp"
#include "wingbeat/support/resources.hpp"

#include <cmath>
#include <sched.h>
#include <string_view>
#include <sys/mman.h>
#include <unistd.h>
#include <vector>

extern "C" void* blas_memory_alloc(int position);
extern "C" void blas_memory_free(void* buffer);

namespace wingbeat::io {
namespace {

cpu_set_t cores_at_start;

/// OpenBLAS counts the cores that we may use. The environment cannot be changed this early.
void hide_other_cores() {
    if (const int core = sched_getcpu();
        core >= 0 && sched_getaffinity(0, sizeof cores_at_start, &cores_at_start) == 0) {
        cpu_set_t one{};
        CPU_SET(core, &one);
        sched_setaffinity(0, sizeof one, &one);
    }
}

/// A newer OpenBLAS takes its first buffer as it loads, and ends the program if there is no room.
void require_first_buffer() {
    constexpr auto bytes = static_cast<std::size_t>(internal::blas_buffer_bytes);
    void* room = mmap(nullptr, bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (room == MAP_FAILED) {
        constexpr std::string_view message =
            "wingbeat: this ulimit -v leaves OpenBLAS no room to start; allow at least 500 MB\n";
        [[maybe_unused]] const ssize_t written =
            write(STDERR_FILENO, message.data(), message.size());
        _exit(2);
    }
    munmap(room, bytes);
}

void prepare_for_blas(int /*argc*/, char** /*argv*/, char** /*environment*/) {
    hide_other_cores();
    require_first_buffer();
}

[[gnu::used, gnu::section(".preinit_array")]] const auto before_libraries = prepare_for_blas;

} // namespace

void start_blas() {
    if (CPU_COUNT(&cores_at_start) > 0) {
        sched_setaffinity(0, sizeof cores_at_start, &cores_at_start);
    }
    internal::use_one_blas_thread();
    if (std::isfinite(internal::address_space_limit())) {
        // OpenBLAS keeps them for later calls, which then cannot fail.
        std::vector<void*> buffers(internal::available_threads());
        for (void*& buffer : buffers) {
            internal::require_memory(internal::blas_buffer_bytes, "under this ulimit -v, OpenBLAS");
            buffer = blas_memory_alloc(0);
        }
        for (void* buffer : buffers) {
            blas_memory_free(buffer);
        }
    }
}

} // namespace wingbeat::io
