#include "bench/peers.hpp"

#include "bench/trivial.hpp"

#include <Spectra/LinAlg/Arnoldi.h>
#include <Spectra/MatOp/internal/ArnoldiOp.h>
#include <benchmark/benchmark.h>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <vector>

namespace wingbeat::bench {
namespace {

struct TrivialMatrix {
    using Scalar = double;

    [[nodiscard]] Eigen::Index rows() const { return static_cast<Eigen::Index>(size); }
    void perform_op(const double* from, double* to) const { trivial_step(from, to, size); }

    std::size_t size;
};

#if defined(__AVX512F__)
constexpr std::size_t register_bytes = 64;
#elif defined(__AVX__)
constexpr std::size_t register_bytes = 32;
#else
constexpr std::size_t register_bytes = 16;
#endif

} // namespace

void lorenz_by_odeint(double* state, std::size_t size, std::size_t steps, double forcing,
                      double dt) {
    using State = std::vector<double>;
    // The ends are peeled off so that the loop vectorises, and the buffers are kept between calls.
    const auto tendency = [size, forcing](const State& x, State& slope, double) {
        slope[0] = (x[1] - x[size - 2]) * x[size - 1] - x[0] + forcing;
        slope[1] = (x[2] - x[size - 1]) * x[0] - x[1] + forcing;
        for (std::size_t i = 2; i + 1 < size; ++i) {
            slope[i] = (x[i + 1] - x[i - 2]) * x[i - 1] - x[i] + forcing;
        }
        slope[size - 1] = (x[0] - x[size - 3]) * x[size - 2] - x[size - 1] + forcing;
    };
    static boost::numeric::odeint::runge_kutta4<State> stepper;
    static State values;
    values.assign(state, state + size);
    stepper.adjust_size(values);
    for (std::size_t step = 0; step < steps; ++step) {
        stepper.do_step(tendency, values, 0, dt);
    }
    std::copy(values.begin(), values.end(), state);
}

double arnoldi_by_spectra(const double* start, std::size_t size, std::size_t dimension) {
    using Operator = Spectra::ArnoldiOp<double, TrivialMatrix, Spectra::IdentityBOp>;
    const TrivialMatrix matrix{size};
    const auto columns = static_cast<Eigen::Index>(dimension);
    Spectra::Arnoldi<double, Operator> arnoldi(Operator(matrix, Spectra::IdentityBOp()), columns);
    Eigen::Map<const Eigen::VectorXd> first(start, matrix.rows());
    Eigen::Index products = 0;
    arnoldi.init(first, products);
    arnoldi.factorize_from(1, columns, products);
    return arnoldi.f_norm();
}

std::size_t burn_arithmetic() {
    using Register = double __attribute__((vector_size(register_bytes)));
    constexpr std::size_t rounds = 100'000;
    constexpr std::size_t chains = 12; // More than latency x ports.
    double factor = 0.5;
    benchmark::DoNotOptimize(factor);
    Register sums[chains];
    for (std::size_t chain = 0; chain < chains; ++chain) {
        sums[chain] = Register{} + static_cast<double>(chain) * factor;
    }
    for (std::size_t round = 0; round < rounds; ++round) {
        for (Register& sum : sums) {
            sum = sum * factor + factor;
        }
    }
    Register total{};
    for (const Register& sum : sums) {
        total += sum;
    }
    benchmark::DoNotOptimize(total);
    return 2 * rounds * chains * register_bytes / sizeof(double);
}

} // namespace wingbeat::bench
