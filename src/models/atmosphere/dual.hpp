// A value with its first-order change, so that the equations differentiate themselves.
#pragma once

#include "wingbeat/support/pack.hpp"

namespace wingbeat::models::atmosphere {
inline namespace WINGBEAT_KERNEL_ISA {

using internal::Pack;

struct Dual {
    Pack value, change;
};

inline Dual operator+(Dual a, Dual b) { return {a.value + b.value, a.change + b.change}; }
inline Dual operator-(Dual a, Dual b) { return {a.value - b.value, a.change - b.change}; }
inline Dual operator+(Dual a, double b) { return {a.value + b, a.change}; }
inline Dual operator*(double a, Dual b) { return {a * b.value, a * b.change}; }
inline Dual operator*(Dual a, Dual b) {
    return {a.value * b.value, a.value * b.change + a.change * b.value};
}
inline void operator+=(Dual& a, Dual b) { a = a + b; }
inline void operator-=(Dual& a, Dual b) { a = a - b; }

inline Pack at_least(double floor, Pack x) { return x > floor ? x : Pack{} + floor; }
inline Dual at_least(double floor, Dual x) {
    return {at_least(floor, x.value), x.value > floor ? x.change : Pack{}};
}

/// exp(x) by its series, to rounding for |x| < 0.3.
inline Pack small_exp(Pack x) {
    Pack sum = Pack{} + 1;
    for (int order = 12; order > 0; --order) {
        sum = 1 + sum * (x * (1.0 / order));
    }
    return sum;
}
inline Dual small_exp(Dual x) {
    const Pack value = small_exp(x.value);
    return {value, value * x.change};
}

} // namespace WINGBEAT_KERNEL_ISA
} // namespace wingbeat::models::atmosphere
