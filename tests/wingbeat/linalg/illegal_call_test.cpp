// BLAS and LAPACK report an illegal argument through xerbla, which only prints. This one takes its
// place, so that such a call fails whichever test of this program makes it.
#include "support.hpp"

#include <gtest/gtest-spi.h>

extern "C" void xerbla_(const char* routine, const int* argument, int length) {
    ADD_FAILURE() << "illegal argument " << *argument << " to " << std::string(routine, length);
}

namespace wingbeat::test {
namespace {

TEST(IllegalBlasCall, FailsTheTestThatMakesIt) {
    const arma::blas_int zero = 0;
    const arma::blas_int one = 1;
    double value = 0;
    EXPECT_NONFATAL_FAILURE(arma::blas::gemv("N", &one, &one, &value, &value, &zero, &value, &one,
                                             &value, &value, &one),
                            "illegal argument 6 to DGEMV");
}

} // namespace
} // namespace wingbeat::test
