#include "fields/remap.hpp"
#include "models/atmosphere/sphere.hpp"
#include "support.hpp"

namespace wingbeat::test {
namespace {

using fields::Parity;
constexpr double radians = std::numbers::pi / 180;

/// Scattered, with both poles, and longitudes of any number of turns.
fields::Points scattered_points() {
    const arma::mat random = random_vectors(300, 2, 0, Distribution::uniform);
    fields::Points points{{90, -90, 89.9, 0}, {0, 123, -1e-17, 360}};
    random.each_row([&](const arma::rowvec& row) {
        points.latitudes.push_back(std::round(180 * row[0] - 90));
        points.longitudes.push_back(1000 * row[1] - 500);
    });
    return points;
}

// cos(longitude) is the eastward part of a wind that blows straight across both poles.
TEST(Remap, FollowsScalarsAndWindsAcrossThePoles) {
    const models::atmosphere::Sphere sphere(21);
    const fields::Points points = scattered_points();
    const fields::HorizontalRemap remap(sphere.latitude_axis(), sphere.longitudes, points);
    for (const Parity parity : {Parity::scalar, Parity::component}) {
        const auto field = [parity](double latitude, double longitude) {
            return std::cos(radians * (longitude - 20)) * (parity == Parity::scalar
                                                               ? std::sin(4 * radians * latitude)
                                                               : std::sin(radians * latitude));
        };
        std::vector<double> grid, expected;
        for (const double latitude : sphere.latitude_axis()) {
            for (const double longitude : sphere.longitude_axis()) {
                grid.push_back(field(latitude, longitude));
            }
        }
        std::ranges::transform(points.latitudes, points.longitudes, std::back_inserter(expected),
                               field);
        EXPECT_LT(largest_difference(arma::vec(remap.apply(grid, parity)), arma::vec(expected)),
                  1e-4);

        const arma::vec x = random_vectors(2 * grid.size(), 1, 1),
                        y = random_vectors(2 * points.size(), 1, 2);
        EXPECT_NEAR(arma::dot(y, arma::vec(remap.apply({x.memptr(), x.n_elem}, parity))),
                    arma::dot(x, arma::vec(remap.transpose({y.memptr(), y.n_elem}, parity))),
                    1e-11);
    }
}

TEST(Remap, FindsTheWidestGap) {
    fields::Points points;
    for (int latitude = -50; latitude <= 90; latitude += 5) {
        for (int longitude = 0; longitude < 360; longitude += 5) {
            points.latitudes.push_back(latitude);
            points.longitudes.push_back(longitude);
        }
    }
    EXPECT_NEAR(fields::widest_gap(points).distance, 40, 1e-6);
    EXPECT_NEAR(fields::widest_gap(points).latitude, -90, 1e-6);
}

TEST(Remap, InterpolatesLayersAndAveragesThickOnes) {
    EXPECT_EQ(fields::vertical_weights(4, 0.375, 0.25), (std::vector<double>{0, 1, 0, 0}));
    const arma::vec wave = arma::cos(2 * std::numbers::pi * arma::linspace(1, 15, 8) / 16);
    for (const double sigma : {0.0, 0.03, 0.41, 1.0}) {
        EXPECT_NEAR(arma::dot(wave, arma::vec(fields::vertical_weights(8, sigma, 0.02))),
                    std::cos(2 * std::numbers::pi * sigma), 2e-3);
    }
    EXPECT_NEAR(arma::dot(wave, arma::vec(fields::vertical_weights(8, 0.5, 0.5))),
                -2 / std::numbers::pi, 0.03);

    const std::vector<fields::Sounding> column{{-2, 10}, {-1, 20}};
    EXPECT_EQ(fields::value_at(column, -3, 0.2), 10);
    EXPECT_EQ(fields::value_at(column, -1.5, 0.2), 15);
    EXPECT_DOUBLE_EQ(fields::value_at(column, 0, 0.2), 20 * std::exp(0.2));
}

} // namespace
} // namespace wingbeat::test
