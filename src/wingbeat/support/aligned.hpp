#pragma once

#include <cstddef>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <new>
#include <sys/mman.h>

namespace wingbeat::internal {

constexpr std::size_t ceil_div(std::size_t count, std::size_t unit) {
    return (count + unit - 1) / unit;
}

constexpr std::size_t round_up(std::size_t count, std::size_t unit) {
    return ceil_div(count, unit) * unit;
}

constexpr std::size_t huge_page = std::size_t{2} << 20U;

/// For memory that has not been touched yet. It is advice only: failure costs just time.
template <class Value> void ask_for_huge_pages(Value* values, std::size_t count) {
    void* start = values;
    std::size_t bytes = count * sizeof(Value);
    if (std::align(huge_page, huge_page, start, bytes) != nullptr) {
        madvise(start, bytes / huge_page * huge_page, MADV_HUGEPAGE);
    }
}

/// Uninitialised doubles on a cache line boundary. Large buffers ask for huge pages.
class AlignedBuffer {
  public:
    explicit AlignedBuffer(std::size_t count) {
        const std::size_t alignment = count * sizeof(double) >= huge_page ? huge_page : 64;
        const std::size_t bytes = round_up((count + 1) * sizeof(double), alignment);
        values_.reset(static_cast<double*>(std::aligned_alloc(alignment, bytes)));
        if (!values_) {
            throw std::bad_alloc();
        }
        ask_for_huge_pages(values_.get(), bytes / sizeof(double));
    }

    [[nodiscard]] double* data() const { return values_.get(); }

  private:
    struct Free {
        void operator()(double* values) const { std::free(values); }
    };
    std::unique_ptr<double, Free> values_;
};

} // namespace wingbeat::internal
