#include "models/atmosphere/core.hpp"
#include "support.hpp"

namespace wingbeat::test {
namespace {

namespace air = models::atmosphere;

TEST(SphericalTransform, TunedSumsEqualPlainOnes) {
    constexpr std::size_t fields = 13;
    for (const internal::Isa isa : internal::all_isas) {
        for (const std::size_t truncation : {5, 21, 42}) {
            if (!internal::cpu_supports(isa)) {
                continue;
            }
            const air::Sphere sphere(truncation);
            air::Transform transform(sphere, fields, isa);
            const std::size_t width = transform.width();
            arma::mat coefficients = random_vectors(width, sphere.rows(), truncation);
            arma::mat tuned(sphere.points(), fields), plain(sphere.points(), fields);
            std::ranges::copy(coefficients, transform.coefficients());
            transform.to_grid(tuned.memptr());
            for (std::size_t field = 0; field < fields; ++field) {
                air::to_grid_plainly(sphere, &coefficients[field], width, plain.colptr(field));
            }
            EXPECT_LT(largest_difference(tuned, plain), 1e-13 * plain.max());

            transform.to_grid_transposed(plain.memptr());
            coefficients.zeros();
            for (std::size_t field = 0; field < fields; ++field) {
                air::to_grid_transposed_plainly(sphere, plain.colptr(field), &coefficients[field],
                                                width);
            }
            EXPECT_LT(
                largest_difference({transform.coefficients(), width, sphere.rows()}, coefficients),
                1e-13 * coefficients.max());
        }
    }
}

TEST(SphericalTransform, AnalysisUndoesSynthesis) {
    const air::Core core({.truncation = 21, .levels = 3});
    const air::Vector state = core.gridded.analysis(
        arma::conv_to<air::Vector>::from(random_vectors(core.gridded.size, 1, 0)));
    const air::Vector grid = core.gridded.synthesis(state);
    EXPECT_GT(arma::stddev(arma::vec(grid)), 0.3);
    EXPECT_LT(largest_difference(core.gridded.synthesis(core.gridded.analysis(grid)), grid), 1e-12);
}

// u = cos(latitude) has the vorticity 2 sin(latitude) / radius, and v = cos(latitude) the
// divergence -2 sin(latitude) / radius. The harmonic (0, 1) is sqrt(3) sin(latitude).
TEST(SphericalTransform, TakesTheCurlAndTheDivergence) {
    const air::Core core({.truncation = 10, .levels = 2});
    air::Vector grid(core.gridded.size);
    for (std::size_t point = 0; point < core.sphere.points(); ++point) {
        grid[core.gridded.u + point] = grid[core.gridded.v + point] =
            core.sphere.cosines[point / core.sphere.longitudes];
    }
    const air::Prognostics at{2};
    arma::mat expected(at.count, core.sphere.rows());
    expected(at.vorticity, core.sphere.row(0, 1)) = 2 / std::sqrt(3);
    expected(at.divergence, core.sphere.row(0, 1)) = -2 / std::sqrt(3);
    EXPECT_LT(
        largest_difference(air::radius * arma::vec(core.gridded.analysis(grid)), expected.as_col()),
        1e-13);
}

} // namespace
} // namespace wingbeat::test
