#include "bench/peers.hpp"

#include "bench/trivial.hpp"
#include "wingbeat/support/aligned.hpp"

#include <Spectra/LinAlg/Arnoldi.h>
#include <Spectra/MatOp/internal/ArnoldiOp.h>
#include <array>
#include <boost/align/aligned_allocator.hpp>
#include <boost/numeric/odeint/stepper/runge_kutta4.hpp>
#include <vector>

// The Arnoldi factorisation that ARPACK's driver dnaupd calls. The last argument is Fortran's
// length of `bmat`.
extern "C" void dnaitr_(int* request, const char* bmat, const int* n, const int* done,
                        const int* steps, const int* block, double* residual, double* residual_norm,
                        double* basis, const int* basis_stride, double* hessenberg,
                        const int* hessenberg_stride, int* places, double* work, int* info,
                        std::size_t bmat_length);

namespace wingbeat::bench {
namespace {

struct TrivialMatrix {
    using Scalar = double;

    [[nodiscard]] Eigen::Index rows() const { return static_cast<Eigen::Index>(size); }
    void perform_op(const double* from, double* to) const { trivial_step(from, to, size); }

    std::size_t size;
};

} // namespace

template <bool aligned>
void lorenz_by_odeint(double* state, std::size_t size, std::size_t steps, double forcing,
                      double dt) {
    using State =
        std::vector<double,
                    std::conditional_t<aligned, boost::alignment::aligned_allocator<double, 64>,
                                       std::allocator<double>>>;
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

template void lorenz_by_odeint<false>(double*, std::size_t, std::size_t, double, double);
template void lorenz_by_odeint<true>(double*, std::size_t, std::size_t, double, double);

double arnoldi_by_spectra(const double* start, std::size_t size, std::size_t dimension,
                          bool huge_pages) {
    using Operator = Spectra::ArnoldiOp<double, TrivialMatrix, Spectra::IdentityBOp>;
    const TrivialMatrix matrix{size};
    const auto columns = static_cast<Eigen::Index>(dimension);
    Spectra::Arnoldi<double, Operator> arnoldi(Operator(matrix, Spectra::IdentityBOp()), columns);
    Eigen::Map<const Eigen::VectorXd> first(start, matrix.rows());
    Eigen::Index products = 0;
    arnoldi.init(first, products);
    if (huge_pages) {
        internal::ask_for_huge_pages(const_cast<double*>(arnoldi.matrix_V().data()),
                                     size * dimension);
    }
    arnoldi.factorize_from(1, columns, products);
    return arnoldi.f_norm();
}

double arnoldi_by_arpack(const double* start, std::size_t size, std::size_t dimension) {
    const internal::AlignedBuffer basis(size * dimension);
    const internal::AlignedBuffer residual(size);
    const internal::AlignedBuffer work(3 * size);
    std::vector<double> hessenberg(dimension * dimension);
    trivial_step(start, residual.data(), size);
    std::copy_n(residual.data(), size, work.data());
    const auto n = static_cast<int>(size);
    double norm = Eigen::Map<Eigen::VectorXd>(residual.data(), n).norm();

    const auto steps = static_cast<int>(dimension);
    const int none = 0;
    const int one = 1;
    std::array<int, 3> places{}; // In `work`, counted from 1.
    for (int request = 0, info = 0;;) {
        dnaitr_(&request, "I", &n, &none, &steps, &one, residual.data(), &norm, basis.data(), &n,
                hessenberg.data(), &steps, places.data(), work.data(), &info, 1);
        if (request != 1) {
            return norm;
        }
        trivial_step(work.data() + places[0] - 1, work.data() + places[1] - 1, size);
    }
}

} // namespace wingbeat::bench
