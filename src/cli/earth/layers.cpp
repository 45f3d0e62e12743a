// Every kind of level is turned into eta, the share of the column's mass that lies above it.
#include "cli/earth/layers.hpp"

#include "formats/units.hpp"

#include <algorithm>
#include <armadillo>

namespace wingbeat::cli {
namespace {

constexpr double scale_height = 7500; ///< In metres, over which the pressure falls by e.

/// Any of the vectors may be empty.
struct Column {
    std::string kind;
    double mass = reference_pressure; ///< Of the whole column, in Pa.
    arma::vec levels{};
    arma::vec bounds{};     ///< Two for each level.
    arma::vec interfaces{}; ///< Of all the model's layers, of which the file may hold a few.
};

std::optional<double> scale_to(const std::string& units, const io::Variable& variable) {
    const auto found =
        variable.units.empty() ? std::nullopt : io::conversion(variable.units, units);
    return found ? std::optional(found->scale) : std::nullopt;
}

class ColumnReader {
  public:
    ColumnReader(const io::StateFile& state, const io::Variable& variable, const io::Field& level,
                 double surface)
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
        const io::Field level = field(sigma).values.empty() ? level_ : field(sigma);
        const arma::vec at = arma::abs(arma::vec(level.values));
        const arma::vec bounds =
            arma::abs(arma::vec(field(level.about.attribute("bounds")).values));
        if (const auto pascals = scale_to("Pa", level.about)) {
            const double scale = *pascals / reference_pressure;
            return {"pressure", reference_pressure, scale * at, scale * bounds};
        }
        if (const auto metres = scale_to("m", level.about)) {
            return is_depth() ? by_depth(at, bounds)
                              : Column{"height", reference_pressure,
                                       arma::exp(-*metres / scale_height * at),
                                       arma::exp(-*metres / scale_height * bounds)};
        }
        return at.max() <= 1 && arma::any(at != arma::round(at))
                   ? Column{"sigma", surface_ - pascals_of("ptop", 0), at, bounds}
                   : Column{};
    }

  private:
    static std::string term(const io::Variable& about, const std::string& name) {
        return about.term("formula_terms", name);
    }

    static std::string a_of(const io::Variable& about) {
        return term(about, "ap").empty() ? term(about, "a") : term(about, "ap");
    }

    /// Without values if there is none of that name.
    [[nodiscard]] io::Field field(const std::string& name) const {
        return name.empty() ? io::Field() : state_.field(name, variable_).value_or(io::Field());
    }

    [[nodiscard]] double pascals_of(const std::string& constant, double otherwise) const {
        const io::Field found = field(term(level_.about, constant));
        return found.values.size() == 1 ? found.values[0] * scale_to("Pa", found.about).value_or(1)
                                        : otherwise;
    }

    [[nodiscard]] arma::vec by_terms(const io::Variable& about) const {
        return term(about, "orog").empty() ? eta(a_of(about), term(about, "b")) : arma::vec();
    }

    [[nodiscard]] arma::vec eta(const std::string& a_name, const std::string& b_name) const {
        const io::Field a = field(a_name);
        const io::Field b = field(b_name);
        if (a.values.empty() || a.values.size() != b.values.size()) {
            return {};
        }
        const double unit =
            std::ranges::max(a.values) > 1 ? 1 : pascals_of("p0", reference_pressure);
        return scale_to("Pa", a.about).value_or(unit) / surface_ * arma::vec(a.values) +
               arma::vec(b.values);
    }

    [[nodiscard]] bool is_depth() const {
        const io::Variable& about = level_.about;
        return io::lower_case(about.attribute("positive")) == "down" ||
               std::ranges::max(level_.values) <= 0 ||
               io::lower_case(about.name + about.attribute("standard_name")).find("depth") !=
                   std::string::npos;
    }

    static Column by_depth(const arma::vec& at, const arma::vec& bounds) {
        const arma::vec sorted = arma::sort(at, "descend");
        const double bottom =
            bounds.is_empty() ? sorted(0) + (sorted(0) - sorted(1)) / 2 : bounds.max();
        return {"depth", reference_pressure, at / bottom, bounds / bottom};
    }

    const io::StateFile& state_;
    const io::Variable& variable_;
    const io::Field& level_;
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

arma::vec shares_in(Column column, const io::Field& level) {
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

struct Masses {
    std::string kind;
    arma::vec values;
};

Masses masses_of(const ColumnReader& reader, const io::Field& level) {
    const Column hybrid = reader.hybrid();
    const Column plain = reader.plain();
    // Data on pressure levels can still carry the coefficients of the model that made them.
    const bool is_hybrid =
        !level.about.term("formula_terms", "b").empty() ||
        std::max(hybrid.levels.n_elem + 1, hybrid.interfaces.n_elem) == level.values.size() + 1;
    for (const Column& column : {is_hybrid ? hybrid : plain, is_hybrid ? plain : hybrid}) {
        if (column.levels.is_finite() && column.interfaces.is_finite()) {
            const arma::vec shares = shares_in(column, level);
            if (!shares.is_empty() && shares.is_finite() && shares.max() > 0) {
                return {column.kind, column.mass / reference_pressure * shares};
            }
        }
    }
    return {};
}

} // namespace

std::optional<Layers> layers_of(const io::StateFile& state, const io::Variable& variable,
                                std::size_t dimension) {
    const io::Field* given = variable.coordinate_along(dimension);
    const io::Field level =
        given != nullptr ? *given : io::Field{.values = io::Values(variable.shape[dimension])};
    if (!arma::vec(level.values).is_finite()) {
        return {};
    }
    // The masses are linear in the surface pressure, so two columns give them all.
    constexpr double drop = 0.125;
    const Masses full = masses_of({state, variable, level, reference_pressure}, level);
    const Masses light =
        masses_of({state, variable, level, (1 - drop) * reference_pressure}, level);
    if (full.values.is_empty() || light.kind != full.kind) {
        return {};
    }
    const arma::vec following = (full.values - light.values) / drop;
    const arma::vec fixed = full.values - following;
    return Layers{
        {fixed.begin(), fixed.end()}, {following.begin(), following.end()}, full.kind + " levels"};
}

} // namespace wingbeat::cli
