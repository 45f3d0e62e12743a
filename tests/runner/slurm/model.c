// An MPI program whose rank 0 runs forecast.sh. It fails if MPI cannot start.
#include <mpi.h>
#include <stdlib.h>

int main(int argc, char** argv) {
    int rank = 0;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    setenv("IN", argv[1], 1);
    setenv("OUT", argv[2], 1);
    const int status = rank == 0 ? system("sh forecast.sh \"$IN\" \"$OUT\"") : 0;
    MPI_Finalize();
    return status != 0;
}
