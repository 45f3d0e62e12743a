// Lorenz-96 with its ring cut over the ranks: mpirun -n 3 lorenz96_mpi
#include <fmt/core.h>
#include <wingbeat/mpi.hpp>
#include <wingbeat/wingbeat.hpp>

namespace {

constexpr std::size_t ring = 1000;

/// Each rank needs two values from its left neighbour and one from its right.
arma::vec tendency(const arma::vec& x, int rank, int ranks) {
    const int left = (rank + ranks - 1) % ranks;
    const int right = (rank + 1) % ranks;
    const std::size_t n = x.n_elem;
    arma::vec wide = arma::join_cols(arma::vec(2), x, arma::vec(1));
    MPI_Sendrecv(&wide(n), 2, MPI_DOUBLE, right, 0, &wide(0), 2, MPI_DOUBLE, left, 0,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Sendrecv(&wide(2), 1, MPI_DOUBLE, left, 1, &wide(n + 2), 1, MPI_DOUBLE, right, 1,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    return (wide.tail(n) - wide.head(n)) % wide.subvec(1, n) - x + 8;
}

} // namespace

int main(int argc, char** argv) {
    MPI_Init(&argc, &argv);
    const wingbeat::Ranks ranks = wingbeat::mpi_ranks(MPI_COMM_WORLD);
    const auto slope = [&](const arma::vec& x) {
        return tendency(x, static_cast<int>(ranks.rank), static_cast<int>(ranks.count));
    };
    const std::size_t first = ring * ranks.rank / ranks.count;
    const std::size_t end = ring * (ranks.rank + 1) / ranks.count;
    const arma::vec start = 8 + 0.01 * wingbeat::random_vectors(ring, 1, 0).rows(first, end - 1);

    const wingbeat::Problem problem{.model = wingbeat::runge_kutta4(slope, 0.01, 20),
                                    .state = wingbeat::runge_kutta4(slope, 0.01, 500)(start),
                                    .amplitude = 0.015,
                                    .ranks = ranks};
    // Each rank gets its own slice of the perturbations.
    const wingbeat::Result result = wingbeat::perturb(problem, {.block = 4, .iterations = 10});
    if (ranks.rank == 0) {
        fmt::print("growth {:.8f} from {} forecasts\n", result.growth(0), result.model_runs);
    }
    MPI_Finalize();
}
