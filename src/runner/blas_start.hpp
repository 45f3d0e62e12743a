// OpenBLAS starts a thread per core as it is loaded, maps a large buffer for each thread that calls
// it, and tries for ever if that fails. Under a login node's limits, a program would hang.
#pragma once

namespace wingbeat::io {

/// To be called first in main. A program that does so gets one BLAS thread from the start, and a
/// ResourceError if its address space is too small.
void start_blas();

} // namespace wingbeat::io
