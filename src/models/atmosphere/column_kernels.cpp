// Brings the grid points of a latitude to the equations, a vector register of them at a time.
#include "models/atmosphere/equations.hpp"

namespace wingbeat::models::atmosphere {
namespace {

using internal::lanes;
using std::size_t;

constexpr size_t widest = Terms{most_levels}.count + lanes;

/// Rows of fields, and the factors that take their vectors and scalars to or from physical values.
struct Table {
    size_t width, count, vectors;
    double vector_factor, scalar_factor;

    /// Calls put(field, its values at `lanes` points).
    template <class Put> void read(const double* rows, size_t point, Put put) const {
        for (size_t first = 0; first < width; first += lanes) {
            Pack square[lanes];
            for (size_t lane = 0; lane < lanes; ++lane) {
                square[lane] = internal::load(rows + (point + lane) * width + first);
            }
            internal::transpose(square);
            for (size_t lane = 0; lane < lanes; ++lane) {
                put(first + lane, factor(first + lane) * square[lane]);
            }
        }
    }

    template <class Get> void write(double* rows, size_t point, Get get) const {
        for (size_t first = 0; first < width; first += lanes) {
            Pack square[lanes];
            for (size_t lane = 0; lane < lanes; ++lane) {
                square[lane] = factor(first + lane) * get(internal::least(first + lane, count - 1));
            }
            internal::transpose(square);
            for (size_t lane = 0; lane < lanes; ++lane) {
                internal::store(rows + (point + lane) * width + first, square[lane]);
            }
        }
    }

    [[nodiscard]] double factor(size_t field) const {
        return field < vectors ? vector_factor : scalar_factor;
    }
};

Table flow_of(const Circle& circle) {
    const Flow flow{circle.levels->count};
    return {circle.flow_width, flow.count, flow.vectors, 1 / circle.cosine, 1};
}

Table terms_of(const Circle& circle) {
    const Terms terms{circle.levels->count};
    return {circle.terms_width, terms.count, terms.vectors, circle.area / circle.cosine,
            circle.area};
}

[[gnu::flatten]] void forward(const Circle& circle) {
    const Table in = flow_of(circle), out = terms_of(circle);
    Pack flow[widest], terms[widest];
    for (size_t point = 0; point < circle.points; point += lanes) {
        in.read(circle.flow, point, [&](size_t field, Pack x) { flow[field] = x; });
        form_terms(circle, flow, terms);
        out.write(circle.terms, point, [&](size_t field) { return terms[field]; });
    }
}

[[gnu::flatten]] void tangent(const Circle& circle) {
    const Table in = flow_of(circle), out = terms_of(circle);
    Dual flow[widest], terms[widest];
    for (size_t point = 0; point < circle.points; point += lanes) {
        in.read(circle.background, point, [&](size_t field, Pack x) { flow[field].value = x; });
        in.read(circle.flow, point, [&](size_t field, Pack x) { flow[field].change = x; });
        form_terms(circle, flow, terms);
        out.write(circle.terms, point, [&](size_t field) { return terms[field].change; });
    }
}

[[gnu::flatten]] void adjoint(const Circle& circle) {
    const Table in = flow_of(circle), out = terms_of(circle);
    Pack base[widest], flow[widest], terms[widest];
    for (size_t point = 0; point < circle.points; point += lanes) {
        in.read(circle.background, point, [&](size_t field, Pack x) { base[field] = x; });
        out.read(circle.terms, point, [&](size_t field, Pack x) { terms[field] = x; });
        form_terms_adjoint(circle, base, terms, flow);
        in.write(circle.flow, point, [&](size_t field) { return flow[field]; });
    }
}

} // namespace

template <internal::Isa> ColumnKernels ColumnKernels::compiled_for() {
    return {atmosphere::forward, atmosphere::tangent, atmosphere::adjoint};
}

template ColumnKernels ColumnKernels::compiled_for<internal::compiled_isa>();

} // namespace wingbeat::models::atmosphere
