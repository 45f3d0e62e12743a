// Models that no short stencil describes. Each needs one part of the method, and misses without it.
#include "models/built_in.hpp"
#include "support.hpp"
#include "wingbeat/methods/learned/learned.hpp"

namespace wingbeat::test {
namespace {

using internal::Part;

/// Multiplies each wave on a ring by a function of its number, which lies in [-n / 2, n / 2).
arma::cx_mat per_wave(std::size_t points, const std::function<arma::cx_double(double)>& factor) {
    arma::cx_mat waves = arma::fft(arma::eye(points, points));
    for (std::size_t wave = 0; wave < points; ++wave) {
        waves.row(wave) *= factor(static_cast<double>(wave) -
                                  (2 * wave < points ? 0.0 : static_cast<double>(points)));
    }
    return arma::ifft(waves);
}

arma::mat centred_slope(std::size_t points) {
    const arma::mat same = arma::eye(points, points);
    return (arma::shift(same, -1) - arma::shift(same, 1)) / 2;
}

arma::vec one_wave(std::size_t points) {
    return arma::sin(arma::linspace(0, 2 * arma::datum::pi, points + 1).head(points));
}

/// How far the learnt transpose is from the true one, for a leg of this matrix, on a random vector.
double transpose_error(const arma::mat& leg, const Grid& grid, Part left_out) {
    constexpr std::size_t legs = 12;
    const Problem problem{.state = arma::vec(leg.n_rows),
                          .amplitude = 1,
                          .grid = grid,
                          .records = models::recording(linear_problem(leg).model, legs)};
    const Options options{.runs = 12, .threads = 1, .coarsen = 1};
    internal::Search search(problem, options);
    const internal::Attempt attempt = try_learning(
        search, std::make_shared<internal::Recorder>(search, internal::Tuning{left_out}));
    const arma::vec response = random_vectors(leg.n_rows, 1, 7);
    arma::vec truth = response;
    for (std::size_t done = 0; done < legs; ++done) {
        truth = leg.t() * truth;
    }
    return attempt.linear ? internal::relative_error(attempt.linear->transpose(response), truth)
                          : 1;
}

void expect_need_of(Part part, const arma::mat& leg, const Grid& grid) {
    const double error = transpose_error(leg, grid, Part::none);
    EXPECT_LT(error, 0.1);
    EXPECT_GT(transpose_error(leg, grid, part), 2 * error);
}

TEST(LearnedKinds, AFlowWithoutDivergenceIsFittedThroughItsPressure) {
    constexpr std::size_t side = 16;
    const arma::mat same = arma::eye(side, side);
    const arma::mat along = arma::kron(same, centred_slope(side));
    const arma::mat gradient = arma::join_cols(along, arma::kron(centred_slope(side), same));
    const arma::mat free =
        arma::eye(2 * side * side, 2 * side * side) - gradient * arma::pinv(gradient);
    const arma::vec jet = 0.3 * arma::repmat(one_wave(side / 2), 2, 1);
    const arma::mat carried =
        arma::kron(arma::eye(2, 2), arma::kron(arma::diagmat(jet), same) * along);
    const arma::mat lifted = arma::kron(arma::mat{{0, 1}, {0, 0}},
                                        arma::kron(arma::diagmat(centred_slope(side) * jet), same));
    expect_need_of(Part::projected_fit, arma::expmat(-free * (carried + lifted)) * free,
                   {{{side, true}, {side, true}}, {{{0, 1}}, {{0, 1}}}});
}

TEST(LearnedKinds, ASharpSpectralFilterIsLearntWaveByWave) {
    constexpr std::size_t points = 200;
    const arma::mat filter = arma::real(per_wave(points, [](double wave) {
        return -std::min(3.0, std::pow(std::max(0.0, std::abs(wave) - 60) / 10, 2));
    }));
    const arma::mat rate = arma::diagmat(0.05 * one_wave(points)) + 0.05 * centred_slope(points);
    expect_need_of(Part::damping, arma::expmat(rate + filter), {{{points, true}}});
}

TEST(LearnedKinds, AFieldThatOnlyFollowsAnotherDrivesNothing) {
    constexpr std::size_t points = 100;
    const arma::mat slope = centred_slope(points);
    const arma::mat moved = arma::expmat(arma::diagmat(0.05 * one_wave(points)) + 0.4 * slope);
    const arma::mat both = arma::join_cols(moved, 0.02 * slope * moved);
    expect_need_of(Part::forgetting, arma::join_rows(both, 0 * both),
                   {{{points, true}}, {{{0}}, {{0}}}});
}

} // namespace
} // namespace wingbeat::test
