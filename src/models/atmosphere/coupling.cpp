#include "models/atmosphere/coupling.hpp"

namespace wingbeat::models::atmosphere {
namespace {

/// Calls visit(level, its sigma, its thickness in sigma) for the levels above the ground.
template <class Visit> void for_each_level(const fields::Layers& layers, double q, Visit visit) {
    const double per_surface = std::exp(-q);
    const auto at = [&](const fields::Profile& profile, std::size_t level) {
        return profile.fixed[level] * per_surface + profile.following[level];
    };
    const std::size_t count = layers.masses.fixed.size();
    for (std::size_t level = 0; level < count; ++level) {
        const double sigma = at(layers.pressures, level);
        double thickness = at(layers.masses, level);
        if (layers.pressures.following[level] == 0 && sigma + thickness > 1) {
            // The ground cuts a layer at a fixed pressure, which begins halfway to the next level.
            double above = 0;
            for (std::size_t other = 0; other < count; ++other) {
                const double next = at(layers.pressures, other);
                above = next < sigma ? std::max(above, next) : above;
            }
            thickness = std::min(thickness, 1 - (above + sigma) / 2);
        }
        if (thickness > 0) {
            visit(level, sigma, thickness);
        }
    }
}

Vector times_areas(const Vector& areas, Vector values) {
    for (auto field = values.begin(); field < values.end(); field += std::ssize(areas)) {
        std::transform(areas.begin(), areas.end(), field, field, std::multiplies());
    }
    return values;
}

Vector per_cell_area(const Sphere& sphere, Vector grids) {
    for (std::size_t row = 0; row < grids.size() / sphere.longitudes; ++row) {
        const double factor = 1 / sphere.areas[row % sphere.latitudes];
        std::for_each_n(&grids[row * sphere.longitudes], sphere.longitudes,
                        [factor](double& x) { x *= factor; });
    }
    return grids;
}

} // namespace

Vector Sampler::in_cells(Vector values) const {
    return per_cell_area(sphere,
                         remap.transpose(times_areas(quantity.areas, std::move(values)), parity));
}

Vector Sampler::in_cells_transposed(Vector grids) const {
    return times_areas(quantity.areas, at_points(per_cell_area(sphere, std::move(grids))));
}

std::vector<Sampler> samplers_of(const Air& air, const Sphere& sphere) {
    std::vector<Sampler> samplers{{sphere, air.u, Parity::component},
                                  {sphere, air.v, Parity::component},
                                  {sphere, air.t, Parity::scalar}};
    if (air.ps.present()) {
        samplers.emplace_back(sphere, air.ps, Parity::scalar);
    }
    return samplers;
}

Coupling::Coupling(std::shared_ptr<const Air> air, const Design& design)
    : air_(std::move(air)), flat_(std::make_shared<Core>(design)),
      samplers_(samplers_of(*air_, flat_->sphere)) {
    const Sphere& sphere = flat_->sphere;
    Start start = start_from(*air_, *flat_, samplers_);
    core_ = std::make_shared<Core>(design, start.orography);
    start_ = std::move(start.state);

    const Gridded& at = core_->gridded;
    const Vector grid = at.synthesis(start_);
    const std::size_t points = sphere.points(), layers = design.levels;
    for (const std::size_t first : {at.u, at.v, at.t}) {
        const Quantity& quantity = samplers_[verticals_.size()].quantity;
        Vertical vertical{first, layers, Vector(quantity.levels() * layers * points),
                          Vector(quantity.levels() * points)};
        for (std::size_t point = 0; point < points; ++point) {
            const auto weigh = [&](std::size_t level, double sigma, double thickness) {
                const Vector weights = fields::vertical_weights(layers, sigma, thickness);
                for (std::size_t k = 0; k < layers; ++k) {
                    vertical.weights[(level * layers + k) * points + point] = weights[k];
                }
                vertical.masses[level * points + point] = thickness * static_cast<double>(layers);
            };
            for_each_level(quantity.layers, grid[at.q + point], weigh);
        }
        verticals_.push_back(std::move(vertical));
    }
    verticals_.push_back({at.q, 1, Vector(points, 1), Vector(points, 1)});
}

/// get(quantity, place, entry) is the value there.
template <class Get> Vector Coupling::gather(bool by_mass, Get get) const {
    const std::size_t points = core_->sphere.points();
    Vector grid(core_->gridded.size);
    for (std::size_t index = 0; index < samplers_.size(); ++index) {
        const Sampler& sampler = samplers_[index];
        const Vertical& vertical = verticals_[index];
        const Quantity& quantity = sampler.quantity;
        Vector values(quantity.values.size());
        quantity.for_each_entry([&](std::size_t place, std::size_t entry) {
            values[place] = get(quantity, place, entry);
        });
        values = by_mass ? combined(sampler.in_cells(std::move(values)), vertical.masses,
                                    std::multiplies())
                         : sampler.remap.transpose(values, sampler.parity);
        for (std::size_t pair = 0; pair < vertical.weights.size() / points; ++pair) {
            const double* level = &values[pair / vertical.layers * points];
            double* layer = &grid[vertical.first + pair % vertical.layers * points];
            for (std::size_t point = 0; point < points; ++point) {
                layer[point] += vertical.weights[pair * points + point] * level[point];
            }
        }
    }
    return by_mass ? core_->gridded.analysis(std::move(grid))
                   : core_->gridded.synthesis_transposed(std::move(grid));
}

/// Calls put(quantity, place, entry, value).
template <class Put> void Coupling::scatter(bool by_mass, const Vector& change, Put put) const {
    const std::size_t points = core_->sphere.points();
    const Vector grid =
        by_mass ? core_->gridded.analysis_transposed(change) : core_->gridded.synthesis(change);
    for (std::size_t index = 0; index < samplers_.size(); ++index) {
        const Sampler& sampler = samplers_[index];
        const Vertical& vertical = verticals_[index];
        Vector values(vertical.masses.size());
        for (std::size_t pair = 0; pair < vertical.weights.size() / points; ++pair) {
            double* level = &values[pair / vertical.layers * points];
            const double* layer = &grid[vertical.first + pair % vertical.layers * points];
            for (std::size_t point = 0; point < points; ++point) {
                level[point] += vertical.weights[pair * points + point] * layer[point];
            }
        }
        values = by_mass ? sampler.in_cells_transposed(
                               combined(std::move(values), vertical.masses, std::multiplies()))
                         : sampler.at_points(values);
        sampler.quantity.for_each_entry([&](std::size_t place, std::size_t entry) {
            put(sampler.quantity, place, entry, values[place]);
        });
    }
}

Vector Coupling::import_from(const double* state) const {
    const auto change = [&](const Quantity& quantity, auto place, std::size_t entry) {
        return quantity.imported(state[entry]) - quantity.values[place];
    };
    return combined(gather(true, change), start_, std::plus());
}

void Coupling::export_to(const Vector& now, double* state) const {
    scatter(false, combined(now, start_, std::minus()),
            [&](const Quantity& quantity, auto place, std::size_t entry, double change) {
                state[entry] = quantity.exported(quantity.values[place] + change);
            });
}

Vector Coupling::reduce(const double* increment) const {
    return gather(true, [&](const Quantity& quantity, std::size_t place, std::size_t entry) {
        return increment[entry] / quantity.slope(quantity.values[place]);
    });
}

void Coupling::reduce_transposed(const Vector& change, double* increment) const {
    scatter(true, change,
            [&](const Quantity& quantity, auto place, std::size_t entry, double value) {
                increment[entry] = value / quantity.slope(quantity.values[place]);
            });
}

Vector Coupling::surface_at(const Vector& now) const {
    if (!air_->ps.present()) {
        return {};
    }
    const Vector grid = core_->gridded.synthesis(combined(now, start_, std::minus()));
    return combined(samplers_.back().at_points(std::span(grid).subspan(core_->gridded.q)),
                    air_->ps.values, std::plus());
}

void Coupling::expand(const Vector& surface, const Vector& change, double* increment) const {
    scatter(false, change,
            [&](const Quantity& quantity, auto place, std::size_t entry, double value) {
                increment[entry] = value * quantity.slope(quantity.pressure ? surface[place] : 0);
            });
}

Vector Coupling::expand_transposed(const Vector& surface, const double* increment) const {
    return gather(false, [&](const Quantity& quantity, std::size_t place, std::size_t entry) {
        return increment[entry] * quantity.slope(quantity.pressure ? surface[place] : 0);
    });
}

} // namespace wingbeat::models::atmosphere
