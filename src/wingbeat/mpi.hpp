// Header only, so that the library itself does not depend on MPI.
#pragma once

#include "wingbeat/problem.hpp"

#include <mpi.h>

namespace wingbeat {

/// For Problem::ranks. The communicator must outlive the solve.
inline Ranks mpi_ranks(MPI_Comm communicator) {
    int rank = 0;
    int count = 1;
    MPI_Comm_rank(communicator, &rank);
    MPI_Comm_size(communicator, &count);
    return {static_cast<std::size_t>(rank), static_cast<std::size_t>(count),
            [communicator](std::span<double> values) {
                if (MPI_Allreduce(MPI_IN_PLACE, values.data(), static_cast<int>(values.size()),
                                  MPI_DOUBLE, MPI_SUM, communicator) != MPI_SUCCESS) {
                    throw std::runtime_error("MPI_Allreduce failed");
                }
            }};
}

} // namespace wingbeat
