// The Earth and its dry air, in SI units, as in Held and Suarez (1994).
#pragma once

namespace wingbeat::models::atmosphere {

constexpr double hour = 3600;
constexpr double day = 24 * hour;

constexpr double radius = 6.371e6;
constexpr double rotation = 7.292e-5;
constexpr double gravity = 9.8;

constexpr double heat_capacity = 1004;
constexpr double kappa = 2.0 / 7;
constexpr double gas_constant = kappa * heat_capacity;
constexpr double reference_pressure = 1e5;

/// The standard atmosphere: T = 288 K (p / p0)^exponent, which is a fall of 6.5 K per km.
constexpr double standard_temperature = 288;
constexpr double standard_lapse_rate = 6.5e-3;
constexpr double standard_exponent = gas_constant * standard_lapse_rate / gravity;

} // namespace wingbeat::models::atmosphere
