#include "models/plain_kernels.hpp"

#include <algorithm>
#include <vector>

namespace wingbeat::models {
inline namespace WINGBEAT_PLAIN_NAMESPACE {
namespace {

struct Fields {
    explicit Fields(std::size_t size) : h(size), hu(size), hv(size) {}
    std::vector<double> h, hu, hv;
};

void fill_ring(Fields& q, std::size_t width, std::size_t height) {
    const auto mirror = [&](std::size_t ghost, std::size_t inner, double u_sign) {
        q.h[ghost] = q.h[inner];
        q.hu[ghost] = u_sign * q.hu[inner];
        q.hv[ghost] = -u_sign * q.hv[inner];
    };
    for (std::size_t row = width; row < (height - 1) * width; row += width) {
        mirror(row, row + 1, -1);
        mirror(row + width - 1, row + width - 2, -1);
    }
    for (std::size_t x = 0; x < width; ++x) {
        mirror(x, width + x, 1);
        mirror((height - 1) * width + x, (height - 2) * width + x, 1);
    }
}

// In both functions, m is the momentum along the direction of `next`, and t the one across it.
// The __restrict pointers let the compiler vectorise the loops.

/// To the faces between cells i and i + next.
void half_step(const double* h, const double* m, const double* t, double* __restrict face_h,
               double* __restrict face_m, double* __restrict face_t, std::size_t next,
               std::size_t cells, double g, double ratio) {
    for (std::size_t i = 0; i + next < cells; ++i) {
        const std::size_t j = i + next;
        face_h[i] = (h[j] + h[i]) / 2 - ratio / 2 * (m[j] - m[i]);
        face_m[i] = (m[j] + m[i]) / 2 - ratio / 2 *
                                            ((m[j] * m[j] / h[j] + g / 2 * h[j] * h[j]) -
                                             (m[i] * m[i] / h[i] + g / 2 * h[i] * h[i]));
        face_t[i] = (t[j] + t[i]) / 2 - ratio / 2 * (m[j] * t[j] / h[j] - m[i] * t[i] / h[i]);
    }
}

/// Subtracts the net flux through one direction's faces from `count` cells.
void full_step(const double* h, const double* m, const double* t, double* __restrict cell_h,
               double* __restrict cell_m, double* __restrict cell_t, std::size_t next,
               std::size_t first, std::size_t count, double g, double ratio) {
    for (std::size_t j = first; j < first + count; ++j) {
        const std::size_t i = j - next;
        cell_h[j] -= ratio * (m[j] - m[i]);
        cell_m[j] -= ratio * ((m[j] * m[j] / h[j] + g / 2 * h[j] * h[j]) -
                              (m[i] * m[i] / h[i] + g / 2 * h[i] * h[i]));
        cell_t[j] -= ratio * (m[j] * t[j] / h[j] - m[i] * t[i] / h[i]);
    }
}

} // namespace

void advance_shallow_water_plainly(const ShallowWaterRun& run, double* state) {
    const std::size_t width = run.nx + 2;
    const std::size_t height = run.ny + 2;
    const std::size_t cells = width * height;
    const std::size_t skip = run.with_ring ? 0 : 1;
    Fields q(cells);
    const auto for_each_row = [&](auto copy) {
        double* stored = state;
        for (std::vector<double>* field : {&q.h, &q.hu, &q.hv}) {
            for (std::size_t y = skip; y < height - skip; ++y, stored += width - 2 * skip) {
                copy(stored, &(*field)[y * width + skip], width - 2 * skip);
            }
        }
    };

    for_each_row([](double* stored, double* row, std::size_t n) { std::copy_n(stored, n, row); });
    Fields x(cells);
    Fields y(cells);
    const double g = run.gravity;
    const double ratio = run.dt_over_dx;
    for (std::size_t step = 0; step < run.steps; ++step) {
        fill_ring(q, width, height);
        half_step(q.h.data(), q.hu.data(), q.hv.data(), x.h.data(), x.hu.data(), x.hv.data(), 1,
                  cells, g, ratio);
        half_step(q.h.data(), q.hv.data(), q.hu.data(), y.h.data(), y.hv.data(), y.hu.data(), width,
                  cells, g, ratio);
        for (std::size_t first = width + 1; first < cells - width; first += width) {
            full_step(x.h.data(), x.hu.data(), x.hv.data(), q.h.data(), q.hu.data(), q.hv.data(), 1,
                      first, run.nx, g, ratio);
            full_step(y.h.data(), y.hv.data(), y.hu.data(), q.h.data(), q.hv.data(), q.hu.data(),
                      width, first, run.nx, g, ratio);
        }
    }
    for_each_row([](double* stored, double* row, std::size_t n) { std::copy_n(row, n, stored); });
}

} // namespace WINGBEAT_PLAIN_NAMESPACE
} // namespace wingbeat::models
