#pragma once

extern "C" void openblas_set_num_threads(int count);

namespace wingbeat::internal {

/// For programs only: the setting is process-wide. It keeps OpenBLAS from competing with the
/// program's own threads, and keeps the rounding independent of the number of cores.
inline void use_one_blas_thread() { openblas_set_num_threads(1); }

} // namespace wingbeat::internal
