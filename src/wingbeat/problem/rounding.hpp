// Whether a perturbation survives the rounding of the model's input and of its output.
#pragma once

#include "wingbeat/problem/norms.hpp"

namespace wingbeat::internal {

/// How far rounding moves the model's input, as a share of the amplitude. Collective.
double input_rounding(const Problem& problem, const Norms& norms);

/// Throws if the amplitude is lost in that. Returns a warning if it is blurred, and else nothing.
std::string check_input_rounding(const Problem& problem, double share);

/// Whether most of a sample of the values fill a double.
bool has_many_digits(const arma::vec& values);

/// How far rounding moves the difference of two outputs, in the norm of the end, on this rank.
/// It is read off their digits, field by field: few bits, few decimals, or steps of equal size.
/// So the forecast must come from an input with many digits. It shows nothing if it is the control.
std::optional<double> output_rounding(const Problem& problem, const Norms& norms,
                                      const arma::vec& control, const arma::vec& forecast);

} // namespace wingbeat::internal
