#pragma once

#ifdef __x86_64__
#include <xmmintrin.h>
#endif

namespace wingbeat::internal {

/// While it lives, this thread takes subnormal numbers for 0. The far tail of a narrow perturbation
/// is full of them in single precision, and some CPUs take a hundred times longer over each.
class NoDenormals {
#ifdef __x86_64__
  public:
    NoDenormals() { _mm_setcsr(saved_ | flush_and_treat_as_zero); }
    NoDenormals(const NoDenormals&) = delete;
    NoDenormals& operator=(const NoDenormals&) = delete;
    ~NoDenormals() { _mm_setcsr(saved_); }

  private:
    static constexpr unsigned flush_and_treat_as_zero = 0x8040;
    unsigned saved_ = _mm_getcsr();
#else
  public:
    NoDenormals() {} // Not trivial, so that a guard is no unused variable.
#endif
};

} // namespace wingbeat::internal
