// The atmosphere's transforms beside their plain twins, and its tangent and adjoint.
#include "models/atmosphere/atmosphere.hpp"
#include "bench/workloads.hpp"

namespace wingbeat::bench {
namespace {

using namespace models::atmosphere;

/// As many as a step of the model takes to the grid.
constexpr std::size_t step_fields = Flow{8}.count;

/// To the grid and back. Items are the operations that the tuned sums need for that.
void add_transform(const std::string& name, std::size_t fields,
                   const std::function<void(const Sphere&, Transform&)>& round_trip) {
    add("sphere31/" + name, [=](benchmark::State& timer) {
        const Sphere sphere(31);
        Transform transform(sphere, fields, internal::active_isa());
        const arma::mat start =
            arma::repmat(random_vectors(sphere.rows(), 1, 0).t(), transform.width(), 1);
        for ([[maybe_unused]] const auto iteration : timer) {
            std::ranges::copy(start, transform.coefficients());
            round_trip(sphere, transform);
        }
        timer.counters["answer"] = transform.coefficients()[sphere.row(3, 7) * transform.width()];
        const std::size_t legendre = sphere.rows() * sphere.latitudes / 2;
        const std::size_t fourier = 2 * (sphere.truncation + 1) * sphere.points() / 4;
        timer.SetItemsProcessed(timer.iterations() *
                                static_cast<std::int64_t>(4 * fields * (legendre + fourier)));
    });
}

void tuned_round_trip(const Sphere& /*sphere*/, Transform& transform) {
    transform.legendre();
    for (std::size_t ring = 0; ring < transform.rings(); ++ring) {
        transform.fourier(ring, transform.ring());
        transform.fourier_transposed(ring);
    }
    transform.legendre_transposed();
}

void plain_round_trip(const Sphere& sphere, Transform& transform) {
    Vector grid(sphere.points());
    to_grid_plainly(sphere, transform.coefficients(), transform.width(), grid.data());
    to_grid_transposed_plainly(sphere, grid.data(), transform.coefficients(), transform.width());
}

} // namespace

void add_atmosphere() {
    add_transform("one_member", step_fields, tuned_round_trip);
    add_transform("eight_members", 8 * step_fields, tuned_round_trip);
    add_transform("plain", 1, plain_round_trip);
    add("atmosphere31/tangent_and_adjoint", [](benchmark::State& timer) {
        const Atmosphere atmosphere;
        const arma::vec state = atmosphere.spun_up(hour, 0);
        const StandIn linear = atmosphere.linearisation(state, day);
        for ([[maybe_unused]] const auto iteration : timer) {
            benchmark::DoNotOptimize(linear.transpose(linear.tangent(state)).max());
        }
        timer.SetItemsProcessed(timer.iterations());
    });
}

} // namespace wingbeat::bench
