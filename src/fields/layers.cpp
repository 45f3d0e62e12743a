// Every kind of level is turned into eta, the share of the column's mass that lies above it.
#include "fields/layers.hpp"

#include "fields/units.hpp"

#include <armadillo>

namespace wingbeat::fields {
namespace {

constexpr double scale_height = 7500; ///< In metres, over which the pressure falls by e.

/// Any of the vectors may be empty.
struct Column {
    std::string kind;
    double mass = reference_pressure; ///< Of the whole column, in Pa.
    arma::vec levels{};
    arma::vec bounds{};     ///< Two for each level.
    arma::vec interfaces{}; ///< Of all the model's layers, of which the file may hold a few.
    double top = 0;         ///< The pressure at eta = 0.
    arma::vec masses{}, pressures{};
};

class ColumnReader {
  public:
    ColumnReader(const State& state, const Variable& variable, const Field& level, double surface)
        : state_(state), variable_(variable), level_(level), surface_(surface) {}

    /// eta = a / surface pressure + b, by CF's formula terms or by the usual names.
    [[nodiscard]] Column hybrid() const {
        Column column{"hybrid", surface_, by_terms(level_.about)};
        column.bounds = by_terms(field(level_.about.attribute("bounds")).about);
        if (column.bounds.is_empty()) {
            column.bounds = eta(field(a_of(level_.about)).about.attribute("bounds"),
                                field(term(level_.about, "b")).about.attribute("bounds"));
        }
        if (column.levels.is_empty()) {
            column.levels = eta("hyam", "hybm");
        }
        for (const auto& [a, b] : {std::pair("hyai", "hybi"), {"ak", "bk"}, {"pk", "bk"}}) {
            column.interfaces = column.interfaces.is_empty() ? eta(a, b) : column.interfaces;
        }
        return column;
    }

    /// Levels whose own values tell where they are.
    [[nodiscard]] Column plain() const {
        const std::string sigma = term(level_.about, "sigma");
        const Field level = field(sigma) ? field(sigma) : level_;
        const arma::vec at = arma::abs(arma::vec(level.values));
        const arma::vec bounds =
            arma::abs(arma::vec(field(level.about.attribute("bounds")).values));
        if (has_units_of(level.about.units, "Pa")) {
            const double scale = scale_to("Pa", level.about) / reference_pressure;
            return {"pressure", reference_pressure, scale * at, scale * bounds};
        }
        if (has_units_of(level.about.units, "m")) {
            const double rate = -scale_to("m", level.about) / scale_height;
            return is_depth(level_) ? by_depth(at, bounds)
                                    : Column{"height", reference_pressure, arma::exp(rate * at),
                                             arma::exp(rate * bounds)};
        }
        const double top = pascals_of("ptop", 0);
        // The mass of an ocean's terrain-following layers, which are negative, depends on its
        // depth.
        const bool other = std::ranges::min(level.values) < 0 ||
                           is_like(level.about.standard_name(), "ocean_* *_ln_* *sleve* *height*");
        return !other && at.max() <= 1 && arma::any(at != arma::round(at))
                   ? Column{"sigma", surface_ - top, at, bounds, {}, top}
                   : Column{};
    }

  private:
    static std::string term(const Variable& about, const std::string& name) {
        return about.term("formula_terms", name);
    }

    static std::string a_of(const Variable& about) {
        return term(about, "ap").empty() ? term(about, "a") : term(about, "ap");
    }

    [[nodiscard]] Field field(const std::string& name) const {
        return state_.field(name, variable_);
    }

    [[nodiscard]] double pascals_of(const std::string& constant, double otherwise) const {
        const Field found = field(term(level_.about, constant));
        return found.values.size() == 1 ? found.values[0] * scale_to("Pa", found.about) : otherwise;
    }

    [[nodiscard]] arma::vec by_terms(const Variable& about) const {
        return term(about, "orog").empty() ? eta(a_of(about), term(about, "b")) : arma::vec();
    }

    [[nodiscard]] arma::vec eta(const std::string& a_name, const std::string& b_name) const {
        const Field a = field(a_name);
        const Field b = field(b_name);
        if (a.values.empty() || a.values.size() != b.values.size()) {
            return {};
        }
        const double unit = has_units_of(a.about.units, "Pa") ? scale_to("Pa", a.about)
                            : std::ranges::max(a.values) > 1  ? 1
                                                             : pascals_of("p0", reference_pressure);
        return unit / surface_ * arma::vec(a.values) + arma::vec(b.values);
    }

    static Column by_depth(const arma::vec& at, const arma::vec& bounds) {
        const arma::vec sorted = arma::sort(at, "descend");
        const double bottom =
            bounds.is_empty() ? sorted(0) + (sorted(0) - sorted(1)) / 2 : bounds.max();
        return {"depth", reference_pressure, at / bottom, bounds / bottom};
    }

    const State& state_;
    const Variable& variable_;
    const Field& level_;
    double surface_;
};

/// If the levels can be the centres of layers that fill the column, they are. Otherwise the
/// interfaces lie halfway between them.
arma::vec interfaces_around(const arma::vec& levels) {
    const arma::vec at = arma::sort(levels);
    arma::vec centred(at.n_elem + 1);
    arma::vec halfway(at.n_elem + 1);
    for (arma::uword level = 0; level < at.n_elem; ++level) {
        centred[level + 1] = 2 * at[level] - centred[level];
        halfway[level + 1] =
            level + 1 < at.n_elem ? (at[level] + at[level + 1]) / 2 : std::max(at[level], 1.0);
    }
    return centred.is_sorted("strictascend") && std::abs(centred.back() - 1) < 1e-4 ? centred
                                                                                    : halfway;
}

/// For each level, that of the layer in which it lies.
arma::vec thicknesses(const arma::vec& levels, arma::vec interfaces) {
    interfaces = arma::sort(interfaces);
    return arma::vec(levels).transform([&](double level) {
        const double* below = std::lower_bound(interfaces.begin() + 1, interfaces.end() - 1, level);
        return *below - *(below - 1);
    });
}

/// Files that hold some of a model's levels often keep all coefficients, and number the levels.
arma::vec at_level_numbers(const arma::vec& all, const arma::vec& numbers) {
    const bool numbered = arma::all(numbers == arma::round(numbers)) && numbers.min() >= 1 &&
                          numbers.max() <= static_cast<double>(all.n_elem);
    return numbered ? arma::vec(all(arma::conv_to<arma::uvec>::from(numbers - 1)))
           : all.n_elem == numbers.n_elem ? all
                                          : arma::vec();
}

arma::vec shares_in(Column column, const Field& level) {
    const arma::vec numbers(level.values);
    if (column.bounds.n_elem == 2 * numbers.n_elem) {
        return arma::abs(arma::diff(arma::reshape(column.bounds, 2, numbers.n_elem))).t();
    }
    if (column.levels.n_elem != numbers.n_elem) {
        column.levels = at_level_numbers(column.levels, numbers);
    }
    if (column.levels.is_empty()) {
        return at_level_numbers(arma::abs(arma::diff(column.interfaces)), numbers);
    }
    return thicknesses(column.levels, column.interfaces.n_elem > numbers.n_elem
                                          ? column.interfaces
                                          : interfaces_around(column.levels));
}

arma::vec centres_in(const Column& column, const Field& level) {
    const arma::vec numbers(level.values);
    const arma::vec& edges = column.interfaces;
    return column.levels.n_elem == numbers.n_elem ? column.levels
           : !column.levels.is_empty() || edges.is_empty()
               ? at_level_numbers(column.levels, numbers)
               : at_level_numbers(edges.tail(edges.n_elem - 1) - arma::diff(edges) / 2, numbers);
}

/// Its masses and pressures, over the reference pressure. Without a kind if they are not known.
Column weighed(const ColumnReader& reader, const Field& level) {
    const Column hybrid = reader.hybrid();
    const Column plain = reader.plain();
    // Data on pressure levels can still carry the coefficients of the model that made them.
    const bool is_hybrid =
        !level.about.term("formula_terms", "b").empty() ||
        std::max(hybrid.levels.n_elem + 1, hybrid.interfaces.n_elem) == level.values.size() + 1;
    for (Column column : {is_hybrid ? hybrid : plain, is_hybrid ? plain : hybrid}) {
        if (column.levels.is_finite() && column.interfaces.is_finite()) {
            const arma::vec shares = shares_in(column, level);
            if (!shares.is_empty() && shares.is_finite() && shares.max() > 0) {
                column.masses = column.mass / reference_pressure * shares;
                column.pressures =
                    (column.top + column.mass * centres_in(column, level)) / reference_pressure;
                return column;
            }
        }
    }
    return {};
}

} // namespace

bool is_depth(const Field& level) {
    const Variable& about = level.about;
    const std::string positive = lower_case(about.attribute("positive"));
    return has_units_of(about.units, "m") &&
           (positive == "down" ||
            (std::ranges::max(level.values) <= 0 && std::ranges::min(level.values) < 0) ||
            (positive.empty() && is_like(about.name + about.description(), "*depth*")));
}

std::optional<std::size_t> level_dimension(const Variable& variable) {
    const Field* latitude = variable.coordinate(Axis::latitude);
    const Field* longitude = variable.coordinate(Axis::longitude);
    for (std::size_t dimension = 0; dimension < variable.dimensions.size(); ++dimension) {
        const Axis axis = variable.axis(dimension);
        const std::string& name = variable.dimensions[dimension];
        const bool third = latitude != nullptr && longitude != nullptr && axis == Axis::other &&
                           !latitude->about.has(name) && !longitude->about.has(name);
        if (variable.shape[dimension] > 1 && (axis == Axis::level || third)) {
            return dimension;
        }
    }
    return {};
}

std::optional<Layers> layers_of(const State& state, const Variable& variable, Remarks& remarks) {
    const std::optional<std::size_t> place = level_dimension(variable);
    if (!place) {
        return {};
    }
    const Field* given = variable.coordinate_along(*place);
    const Field level = given != nullptr ? *given : Field{.values = Values(variable.shape[*place])};
    if (!arma::vec(level.values).is_finite()) {
        return {};
    }
    // The masses are linear in the surface pressure, so two columns give them all.
    constexpr double drop = 0.125;
    const Column full = weighed({state, variable, level, reference_pressure}, level);
    const Column light = weighed({state, variable, level, (1 - drop) * reference_pressure}, level);
    if (full.masses.is_empty() || light.kind != full.kind) {
        return {};
    }
    if (full.kind == "sigma" && level.about.term("formula_terms", "sigma").empty() &&
        !is_like(level.about.description() + level.about.units,
                 "atmosphere_sigma_* sigma* *sigma_level")) {
        remarks.warn("the levels '{0}' are taken for sigma levels, since they lie "
                     "between 0 and 1; --units {0}=sigma_level settles that",
                     level.about.short_name());
    }
    if (full.kind == "height" && !level.about.term("formula_terms", "orog").empty()) {
        remarks.warn("the levels '{}' follow the terrain, and are weighed as they lie "
                     "over the sea; --weights can correct that",
                     level.about.short_name());
    }
    const auto profile = [&](const arma::vec& heavy, const arma::vec& lighter) {
        const arma::vec following = (heavy - lighter) / drop;
        const arma::vec fixed = heavy - following;
        return Profile{{fixed.begin(), fixed.end()}, {following.begin(), following.end()}};
    };
    return Layers{full.kind, profile(full.masses, light.masses),
                  profile(full.pressures, light.pressures)};
}

} // namespace wingbeat::fields
