// What mpirun or srun did to this process, and what of that must not reach the model.
#pragma once

#include "formats/format.hpp"

namespace wingbeat::io {

/// By the environment that this process started with, because MPI_Init rewrites it.
struct Launched {
    bool by_launcher = false;
    std::size_t rank = 0;
    std::size_t count = 1; ///< 1 if the launcher does not say.
};
const Launched& launched();

inline bool is_worker_rank() { return launched().rank != 0; }

/// The user's environment. A launcher's settings are left out: with them, an MPI model would take
/// itself for one of our ranks.
const Names& model_environment();

/// mpirun binds a rank to one core unless told otherwise. This undoes a binding that is too narrow
/// for the jobs, as far as the batch system allows. Warns if they must still share cores,
/// or if srun has started several of us that cannot reach each other.
void widen_binding_for(std::size_t jobs);

} // namespace wingbeat::io
