// Run under mpirun. Every rank also solves the whole problem alone, to compare.
#include "wingbeat/mpi.hpp"

#include "support.hpp"

namespace wingbeat::test {
namespace {

constexpr std::size_t total = 61;

/// Where each rank's slice ends: even, uneven, and all but the first or the last rank empty.
std::vector<std::vector<std::size_t>> splits(std::size_t ranks) {
    std::vector<std::vector<std::size_t>> all(4, std::vector<std::size_t>(ranks, total));
    for (std::size_t rank = 0; rank + 1 < ranks; ++rank) {
        all[0][rank] = total * (rank + 1) / ranks;
        all[1][rank] = rank + 1;
        all[2][rank] = 0;
    }
    return all;
}

struct Slice {
    explicit Slice(const std::vector<std::size_t>& ends)
        : first(ranks.rank == 0 ? 0 : ends[ranks.rank - 1]), count(ends[ranks.rank] - first) {}

    [[nodiscard]] arma::mat of(const arma::mat& whole) const {
        return count == 0 || whole.is_empty() ? arma::mat(0, whole.n_cols)
                                              : whole.rows(first, first + count - 1);
    }

    [[nodiscard]] Problem of(const Problem& whole) const {
        const Model model = [*this, all = whole.model](const arma::mat& states) {
            arma::mat gathered(total, states.n_cols);
            if (count > 0) {
                gathered.rows(first, first + count - 1) = states;
            }
            ranks.sum({gathered.memptr(), gathered.n_elem});
            return of(all(gathered));
        };
        return {.model = model,
                .state = of(whole.state),
                .amplitude = whole.amplitude,
                .norm = {of(whole.norm.weights), of(whole.norm.target)},
                .ranks = ranks};
    }

    Ranks ranks = mpi_ranks(MPI_COMM_WORLD);
    std::size_t first;
    std::size_t count;
};

Problem nonlinear_problem() {
    const arma::mat matrix = random_matrix(total, 1);
    return {
        .model =
            [matrix](const arma::mat& states) { return arma::mat(arma::tanh(matrix * states)); },
        .state = random_vectors(total, 1, 2),
        .amplitude = 0.01};
}

void expect_the_serial_answer(const Problem& whole, const Options& options) {
    const Result serial = perturb(whole, options);
    for (const auto& ends : splits(mpi_ranks(MPI_COMM_WORLD).count)) {
        const Slice slice(ends);
        Options own = options;
        own.start = slice.of(options.start);
        own.history = slice.of(options.history);
        const Result result = perturb(slice.of(whole), own);
        EXPECT_EQ(result.model_runs, serial.model_runs);
        EXPECT_LT(largest_difference(result.growth, serial.growth), 1e-9);
        EXPECT_TRUE(arma::approx_equal(result.perturbations, slice.of(serial.perturbations),
                                       "absdiff", 1e-10));
    }
}

TEST(Mpi, GivesTheSerialAnswerForAnySplit) {
    Problem problem = nonlinear_problem();
    expect_the_serial_answer(problem, {.count = 3, .block = 3, .iterations = 8, .seed = 5});
    expect_the_serial_answer(problem, {.block = 8, .iterations = 20});
    expect_the_serial_answer(problem, {.block = 4,
                                       .start = random_vectors(total, 1, 3),
                                       .history = random_vectors(total, 2, 4),
                                       .check_noise = true});
    problem.norm.weights = arma::regspace(0, total - 1) / total;
    problem.norm.target = arma::conv_to<arma::vec>::from(problem.norm.weights > 0.5);
    expect_the_serial_answer(problem, {.count = 2});
}

TEST(Mpi, ReplacesDependentColumnsAlikeOnEveryRank) {
    const arma::mat direction = random_vectors(total, 2, 6);
    expect_the_serial_answer(linear_problem(direction.col(0) * direction.col(1).t()),
                             {.block = 3, .iterations = 5});
}

// Any mix of the leading vectors is right, and LAPACK chooses another on each kind of CPU.
TEST(Mpi, SlicesBelongToOneAnswerWhereSingularValuesAreEqual) {
    const Slice slice(splits(mpi_ranks(MPI_COMM_WORLD).count).front());
    arma::vec gains = arma::linspace(1, 0.5, total);
    gains.elem(arma::regspace<arma::uvec>(0, 7, total - 1)).fill(3);
    const Problem whole = linear_problem(arma::shift(arma::mat(arma::diagmat(gains)), 1));
    const Result result = perturb(slice.of(whole), {.count = 3, .block = 8, .iterations = 8});
    EXPECT_LT(arma::abs(result.growth - 3).max(), 1e-8);
    arma::mat products = result.perturbations.t() * result.perturbations;
    slice.ranks.sum({products.memptr(), products.n_elem});
    EXPECT_LT(largest_difference(products / std::pow(whole.amplitude, 2), arma::eye(3, 3)), 1e-8);
}

TEST(Mpi, NeedsAtMostFourReductionsPerIteration) {
    const Slice slice(splits(mpi_ranks(MPI_COMM_WORLD).count).front());
    for (const std::size_t block : {1, 4}) {
        std::size_t reductions = 0;
        Problem problem = slice.of(nonlinear_problem());
        problem.ranks.sum = [&](std::span<double> values) {
            ++reductions;
            slice.ranks.sum(values);
        };
        perturb(problem, {.block = block, .iterations = 2});
        const std::size_t fixed = std::exchange(reductions, 0);
        perturb(problem, {.block = block, .iterations = 12});
        EXPECT_LE(reductions - fixed, 4 * 10);
        EXPECT_EQ(reductions > fixed, slice.ranks.count > 1);
    }
}

TEST(Mpi, AFailureOnOneRankIsAnErrorOnAll) {
    const Slice slice(splits(mpi_ranks(MPI_COMM_WORLD).count).front());
    const bool last = slice.ranks.rank + 1 == slice.ranks.count;
    Problem problem = slice.of(nonlinear_problem());
    problem.model = [last, sound = problem.model](arma::mat states) {
        states = sound(states);
        states(0, 0) = last && states.n_cols > 1 ? arma::datum::nan : states(0, 0);
        return states;
    };
    EXPECT_THAT([&] { perturb(problem); }, fails_with<ModelError>("run 2"));
    problem.norm.weights = arma::vec(slice.count, arma::fill::value(last ? -1 : 1));
    EXPECT_THAT([&] { perturb(problem); }, fails_with("not negative"));
}

TEST(Mpi, MethodsThatNeedTheWholeStateSaySoAndAutoAvoidsThem) {
    const Slice slice(splits(mpi_ranks(MPI_COMM_WORLD).count).front());
    const Problem problem = slice.of(nonlinear_problem());
    EXPECT_EQ(perturb(problem, {.runs = 100}).method,
              slice.ranks.count > 1 ? Method::arnoldi : Method::full);
    for (const Method method : {Method::full, Method::local}) {
        if (slice.ranks.count > 1) {
            EXPECT_THAT([&] { perturb(problem, {.method = method}); },
                        fails_with("cannot work on slices"));
        }
    }
}

} // namespace
} // namespace wingbeat::test

int main(int argc, char** argv) {
    MPI_Init(&argc, &argv);
    testing::InitGoogleTest(&argc, argv);
    const int status = RUN_ALL_TESTS();
    MPI_Finalize();
    return status;
}
