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
            [communicator, rank](std::span<double> values) {
                // MPI_Allreduce does not promise the same bits on each rank.
                const auto size = static_cast<int>(values.size());
                if (MPI_Reduce(rank == 0 ? MPI_IN_PLACE : values.data(),
                               rank == 0 ? values.data() : nullptr, size, MPI_DOUBLE, MPI_SUM, 0,
                               communicator) != MPI_SUCCESS ||
                    MPI_Bcast(values.data(), size, MPI_DOUBLE, 0, communicator) != MPI_SUCCESS) {
                    throw std::runtime_error("the sum over MPI ranks failed");
                }
            }};
}

} // namespace wingbeat
