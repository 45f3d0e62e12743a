#include "support.hpp"
#include "wingbeat/methods/learned/lessons.hpp"
#include "wingbeat/methods/learned/propagator.hpp"
#include "wingbeat/problem/lattice.hpp"

namespace wingbeat::test {
namespace {

using internal::Lattice;
using internal::Regridding;

/// Records of four legs in which every time of the control and of three members is a new `field`.
internal::Records records_of(const Grid& grid, const arma::vec& weights, internal::Store& store,
                             const std::function<arma::vec(std::uint64_t)>& field) {
    internal::Records records{Lattice::completed(grid, weights.n_elem), weights};
    records.members.resize(3);
    for (std::uint64_t seed = 0; records.control.size() < 5;) {
        records.control.push_back(store.put<double>(field(++seed)));
        for (internal::Member& member : records.members) {
            member.increments.push_back(store.put(arma::conv_to<arma::fmat>::from(field(++seed))));
        }
    }
    return records;
}

/// With all features and views of the dictionary at once, and each kind of filter.
TEST(LearnedParts, ThePropagatorsTransposeIsExact) {
    for (const std::vector<Grid::Axis>& axes :
         std::vector<std::vector<Grid::Axis>>{{{150, false}},
                                              {{301, true}},
                                              {{18, true}, {21, true}},
                                              {{16, false}, {24, true}},
                                              {{17, false}, {19, false}},
                                              {{7, true}, {8, true}, {9, true}}}) {
        Grid::Field field;
        std::size_t size = 2;
        for (const Grid::Axis& axis : axes) {
            size *= axis.length;
            field.axes.push_back(field.axes.size());
        }
        internal::Store store(1e9, "");
        const internal::Tuning tuning;
        const auto records =
            records_of({axes, {field, field}}, arma::linspace(1, 2, size), store,
                       [&](std::uint64_t seed) { return random_vectors(size, 1, seed); });
        internal::Dynamics dynamics{internal::Layout(records)};
        const internal::Layout& layout = dynamics.layout;
        internal::Terms& terms = dynamics.terms =
            whole_dictionary(layout, layout.planes.rows(), tuning);
        terms.equations.resize(2);
        for (std::size_t view = 0; view < terms.views.size(); ++view) {
            terms.equations[view % 2].push_back({view * 7 % terms.features.size(), view});
        }
        const auto control = control_planes(layout, records, store);
        const auto lessons = lessons_of(dynamics, control, records.members, tuning, store);
        dynamics.coefficients = internal::solved(
            grams_of(layout, terms, control, lessons, tuning, {store, 1e9, 1}), {.ridge = 10});
        dynamics.damping = -0.1F * layout.waves.squares();
        dynamics.calming = 0.5;
        dynamics.layout.remembered = {1, 0};
        dynamics.spectrum = {terms.rows > 1, terms.rows == 1};
        dynamics.spectrum.add(layout, records.members);
        dynamics.cutoff = 0.7;
        const internal::Path path = path_along(dynamics, control, store);
        const internal::Propagator propagator(dynamics, path, tuning);
        const arma::fmat start = layout.increment(records.members[0], 0);
        const arma::fmat forward = propagator.propagate(path, start, false, 2);
        const arma::fmat back = propagator.propagate(path, forward, true, 1);
        EXPECT_NEAR(arma::dot(back, start) / arma::dot(forward, forward), 1, 1e-3) << size;
    }
}

TEST(LearnedParts, AWiderRuleGivesTheSpeedOfAWaveMoreExactly) {
    constexpr double speed = 1.5;
    for (const auto& [legs, error] : {std::pair(3, 0.04), {12, 0.004}, {40, 0.0004}}) {
        const internal::Rule rule(legs, {});
        const arma::vec times = arma::regspace(0, static_cast<double>(rule.mean.n_elem) - 1);
        const auto sum = [](const arma::fvec& factors, const arma::vec& values) {
            return arma::dot(arma::conv_to<arma::vec>::from(factors), values);
        };
        EXPECT_NEAR(sum(rule.change, arma::sin(speed * times)) /
                        sum(rule.mean, speed * arma::cos(speed * times)),
                    1, error);
        EXPECT_LE((rule.bumps - 1) * rule.stride + rule.mean.n_elem, legs);
    }
}

TEST(LearnedParts, AnEvenFieldHasNoSlopeAtACoast) {
    arma::mat sea(20, 20, arma::fill::ones);
    sea.submat(8, 5, 11, 9).zeros();
    internal::Store store(1e9, "");
    const internal::Layout layout(records_of(
        {{{20, false}, {20, false}}}, arma::vectorise(sea), store, [&](std::uint64_t seed) {
            return arma::vectorise(sea % random_vectors(20, 20, seed)).eval();
        }));
    const arma::fmat points =
        layout.planes.points_of(layout.control(arma::vectorise(7 * sea)).memptr());
    EXPECT_GT(points.min(), 1);
    EXPECT_NEAR(points.max() / points.min(), 1, 1e-5);
}

TEST(LearnedParts, WavesKeepTheNormOnShortAndLongAxes) {
    using Axes = std::array<internal::Planes::Axis, 3>;
    for (const Axes& axes : {Axes{{{}, {}, {31}}}, Axes{{{}, {}, {300, false}}},
                             Axes{{{}, {}, {1009}}}, Axes{{{13, false}, {6}, {10}}}}) {
        const internal::Waves waves(axes);
        const auto points = arma::conv_to<arma::fmat>::from(
            random_vectors(axes[2].length, axes[0].length * axes[1].length, 1));
        const arma::cx_fmat amplitudes = waves.forward(points, false);
        EXPECT_NEAR(arma::norm(amplitudes, "fro") / arma::norm(points, "fro"), 1, 1e-4);
        EXPECT_LT(arma::norm(waves.back(amplitudes, false) - points, "fro"),
                  1e-4 * arma::norm(points, "fro"));
    }
}

TEST(LearnedParts, ASphericalHarmonicIsAnEigenfunctionOfThePotential) {
    const float spacing = arma::fdatum::pi / 32;
    const arma::frowvec colatitudes = spacing * (arma::regspace<arma::frowvec>(0, 31) + 0.5F);
    const arma::fmat harmonic =
        arma::cos(2 * spacing * arma::regspace<arma::fvec>(0, 63)) * // Degree 3.
        (arma::square(arma::sin(colatitudes)) % arma::cos(colatitudes));
    const arma::fmat potential =
        internal::Waves({{{32, false}, {}, {64}}}).spherical_potential(harmonic, false);
    EXPECT_LT(arma::norm(3 * 4 * spacing * spacing * potential - harmonic, "fro"),
              0.02 * arma::norm(harmonic, "fro"));
}

TEST(LearnedParts, FlowRoundAnIslandShowsItsConstraintWhichThenRemovesAGradient) {
    constexpr std::size_t side = 20;
    arma::mat sea(side, side, arma::fill::ones);
    sea.submat(8, 5, 11, 9).zeros();
    sea.row(0).zeros();
    sea.col(0).zeros();
    const auto behind = [](const arma::mat& values, arma::uword axis) {
        return arma::shift(values, 1, axis).eval();
    };
    const auto both = [](const arma::mat& u, const arma::mat& v) {
        return arma::vec(arma::vectorise(arma::join_rows(u, v)));
    };
    const arma::vec open = both(sea % behind(sea, 0), sea % behind(sea, 1));
    const auto flow = [&](std::uint64_t seed) {
        const arma::mat wet = sea % behind(sea, 0);
        const arma::mat stream = random_vectors(side, side, seed) % wet % behind(wet, 1);
        return both(arma::shift(stream, -1, 1) - stream, stream - arma::shift(stream, -1, 0));
    };
    internal::Store store(1e9, "");
    const Grid grid{{{side, false}, {side, false}}, {{{0, 1}}, {{0, 1}}}};
    const auto records = records_of(grid, open, store, flow);
    const internal::Layout layout(records);
    const internal::Constraints found = find_constraints(layout, records.members, {});
    ASSERT_EQ(found.stencils.n_cols, 1);
    const internal::Enforcement enforcement(layout, found);
    const auto enforced = [&](const arma::vec& values, bool transposed) {
        arma::fmat planes = layout.to_planes(arma::conv_to<arma::fmat>::from(values), transposed);
        enforcement.apply(planes, transposed);
        return arma::conv_to<arma::vec>::from(layout.from_planes(planes, transposed));
    };
    const arma::mat pressure = random_vectors(side, side, 100);
    const arma::vec gradient =
        open % both(pressure - behind(pressure, 0), pressure - behind(pressure, 1));
    for (const bool transposed : {false, true}) {
        EXPECT_LT(arma::norm(enforced(flow(99) + gradient, transposed) - flow(99)),
                  0.01 * arma::norm(gradient));
    }
    const auto noise = records_of(grid, open, store, [&](std::uint64_t seed) {
        return arma::vec(open % random_vectors(open.n_elem, 1, seed));
    });
    EXPECT_TRUE(find_constraints(layout, noise.members, {}).stencils.is_empty());
}

void expect_smooth_values_come_back(const Grid& grid, const arma::vec& smooth, double factor) {
    const Regridding regridding(Lattice::completed(grid, smooth.n_elem), factor, 0);
    EXPECT_LT(static_cast<double>(regridding.size()) * factor,
              1.7 * static_cast<double>(smooth.n_elem));
    EXPECT_LT(regridding.lost_share(smooth, {}), 1e-3);
    const arma::vec fine = random_vectors(smooth.n_elem, 1, 1);
    const arma::vec coarse = random_vectors(regridding.size(), 1, 2);
    EXPECT_NEAR(arma::dot(regridding.down(fine), coarse),
                arma::dot(fine, regridding.down_transposed(coarse)), 1e-9);
    EXPECT_NEAR(arma::dot(regridding.up(coarse), fine),
                arma::dot(coarse, regridding.up_transposed(fine)), 1e-9);
}

TEST(LearnedParts, RegriddingKeepsSmoothFieldsOnGridsMeshesAndSpheres) {
    const arma::vec round = arma::sin(arma::regspace(0, 59) * (arma::datum::pi / 15));
    expect_smooth_values_come_back(
        {{{2}, {45, false}, {60, true}}},
        arma::kron(arma::vec{1, -3}, arma::kron(arma::linspace(1, 2, 45), round)), 2.5);

    const arma::mat scattered = random_vectors(2000, 2, 3, Distribution::uniform);
    const arma::mat plane = arma::square(scattered + 0.5);
    const arma::vec wave = arma::sin(3 * plane.col(0) + plane.col(1));
    expect_smooth_values_come_back({{{.length = 2000, .positions = plane}, {2}}},
                                   arma::kron(wave, arma::vec{1, 2}), 1.4);

    const arma::vec latitudes = arma::asin(2 * scattered.col(0) - 1);
    const arma::vec longitudes = 2 * arma::datum::pi * scattered.col(1) - 1;
    const arma::mat degrees = 180 / arma::datum::pi * arma::join_rows(latitudes, longitudes);
    expect_smooth_values_come_back({{{.length = 2000, .positions = degrees, .on_sphere = true}}},
                                   arma::cos(latitudes) % arma::sin(longitudes) +
                                       arma::sin(2 * latitudes) % arma::cos(longitudes),
                                   1.4);

    EXPECT_THAT(
        [&] { Regridding(Lattice::completed({{{.length = 9, .positions = plane}}}, 9), 2, 0); },
        fails_with("two finite coordinates"));
}

TEST(LearnedParts, LandDoesNotLeakIntoTheCoarserSea) {
    arma::vec values(200, arma::fill::value(280));
    values.subvec(50, 99).fill(1e20);
    const Regridding regridding(Lattice::completed({}, 200), 4, 0,
                                arma::conv_to<arma::uchar_vec>::from(values < 300));
    const arma::vec coarse = regridding.down(values);
    EXPECT_NEAR(arma::accu(coarse == 0), 12.5, 0.5);
    EXPECT_LT(arma::abs(arma::nonzeros(coarse) - 280).max(), 1e-9);
}

} // namespace
} // namespace wingbeat::test
