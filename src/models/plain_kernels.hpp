// The models as a textbook writes them. They use only +, -, * and /, and are compiled without fused
// multiply-adds, so a chaotic trajectory is the same on every IEEE 754 machine.
#pragma once

#include "models/kernels.hpp"

// The benchmarks compile these again, under another name and with -march=native.
#ifndef WINGBEAT_PLAIN_NAMESPACE
#define WINGBEAT_PLAIN_NAMESPACE reproducible
#endif

namespace wingbeat::models {
inline namespace WINGBEAT_PLAIN_NAMESPACE {

void advance_lorenz96_plainly(const Lorenz96Run& run, double* state);
void advance_shallow_water_plainly(const ShallowWaterRun& run, double* state);

} // namespace WINGBEAT_PLAIN_NAMESPACE
} // namespace wingbeat::models
