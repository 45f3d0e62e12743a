// What `wingbeat perturb` prints on standard output.
#pragma once

#include "cli/arguments.hpp"
#include "formats/state_file.hpp"
#include "wingbeat/perturb.hpp"

namespace wingbeat::cli {

void print_summary(const Result& result, const PerturbArguments& given, const io::StateFile& state);

} // namespace wingbeat::cli
