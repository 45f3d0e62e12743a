// What each variable of a file is for, by the CF conventions or, where they say nothing, its name.
#include "fields/source.hpp"

#include "fields/units.hpp"

namespace wingbeat::fields {
namespace {

/// The last part of each name in the text, as "area" in "area: /grid/area".
void add_names(const std::string& text, std::set<std::string>& names) {
    for (const std::string_view word : words_of(text)) {
        names.emplace(word.substr(word.rfind('/') + 1));
    }
}

std::set<std::string> named_in(const Variables& variables, const char* attributes) {
    std::set<std::string> names;
    for (const Variable& variable : variables) {
        for (const auto& [key, text] : variable.attributes) {
            add_names(is_like(key, attributes) ? text : "", names);
        }
    }
    return names;
}

/// All of CF's own names for what a model holds have several words.
bool name_counts(const Variable& variable) { return !contains(variable.standard_name(), '_'); }

/// CF tells these by their units. A rotated grid's own latitudes are neither.
Axis geographic_axis(const Variable& variable) {
    const std::string name = variable.short_name();
    const std::string standard = variable.standard_name();
    if (standard.starts_with("grid_") || name.ends_with("_bnds") || name.ends_with("_bounds")) {
        return Axis::other;
    }
    const bool angle = is_like(variable.units, "deg degree degrees degrees_[ts] rad radian*");
    const bool by_name = name_counts(variable) && (angle || is_unset(variable.units));
    for (const auto& [axis, word, units, names, angles] :
         {std::tuple(Axis::latitude, "latitude", "degree*north degree*_n degreen degreesn",
                     "latitude lat nav_lat xlat xlat_[muv] latcell latedge latvertex",
                     "lat* [ctuv]lat geolat*"),
          std::tuple(Axis::longitude, "longitude", "degree*east degree*_e degreee degreese",
                     "longitude lon nav_lon xlong xlong_[muv] loncell lonedge lonvertex",
                     "lon* [ctuv]lon [ctuv]long geolon*")}) {
        if (standard == word || is_like(variable.units, units) ||
            (by_name && (is_like(name, names) || (angle && is_like(name, angles))))) {
            return axis;
        }
    }
    return Axis::other;
}

Axis measured_by(const Variable& coordinate) {
    const std::string standard = coordinate.standard_name();
    const std::string mark = coordinate.attribute("axis");
    if (mark == "T" || is_like(coordinate.units, "*?since?*") ||
        is_like(standard, "time forecast_period forecast_reference_time")) {
        return Axis::time;
    }
    if (standard == "realization" || mark == "E" ||
        is_like(coordinate.description(), "*ensemble?member* *realization*")) {
        return Axis::member;
    }
    if (mark == "Z" || !coordinate.attribute("positive").empty() ||
        is_like(coordinate.units,
                "pa hpa kpa mb mbar millibar* bar dbar decibar* level layer sigma_level") ||
        is_like(standard,
                "air_pressure depth height altitude model_level_number atmosphere_*_coordinate "
                "ocean_*_coordinate*")) {
        return Axis::level;
    }
    if (const Axis kind = geographic_axis(coordinate); kind != Axis::other) {
        return kind;
    }
    const Axis named = Variable{.shape = {1}, .dimensions = {coordinate.short_name()}}.axis(0);
    const bool denied = named == Axis::latitude || named == Axis::longitude ||
                        (named != Axis::level && (has_units_of(coordinate.units, "m") ||
                                                  has_units_of(coordinate.units, "K")));
    if (coordinate.shape.size() > 1 || denied) {
        return Axis::other;
    }
    const bool lead =
        has_units_of(coordinate.units, "s") && is_like(coordinate.short_name(), "step* lead*");
    return named == Axis::other && lead ? Axis::time : named;
}

bool has_dimensions_of(const Variable& variable, const Variable& other) {
    return std::ranges::equal(other.dimensions, other.shape, [&](auto& name, std::size_t length) {
        return variable.has(name) && variable.shape[*variable.place_of(name)] == length;
    });
}

/// Those of its dimensions first, then those that it lists, then any position or time in its scope.
std::vector<const Variable*> coordinates_of(const Variable& variable, const Variables& variables) {
    std::vector<const Variable*> found;
    const auto add = [&](const Variable* other) {
        if (other != nullptr && other != &variable && other->purpose == Purpose::coordinate &&
            other->size() > 0 && has_dimensions_of(variable, *other)) {
            add_once(found, other);
        }
    };
    for (const std::string& dimension : variable.dimensions) {
        const Variable* other = find_near(variables, dimension, variable);
        add(other != nullptr && other->shape.size() == 1 ? other : nullptr);
    }
    const std::string list = variable.attribute("coordinates");
    for (const std::string_view name : words_of(list)) {
        add(find_near(variables, std::string(name), variable));
    }
    for (const Variable& other : variables) {
        const bool place = other.measures == Axis::latitude || other.measures == Axis::longitude;
        if ((place || other.measures == Axis::time) &&
            !contains(found, other.measures, &Variable::measures) &&
            find_near(variables, other.short_name(), variable) == &other) {
            add(&other);
        }
    }
    return found;
}

/// The kinds of its dimensions in space that are longer than 1.
std::multiset<Axis> extent_of(const Variable& variable) {
    std::multiset<Axis> kinds;
    for (std::size_t index = 0; index < variable.shape.size(); ++index) {
        const Axis kind = variable.axis(index);
        if (kind != Axis::time && kind != Axis::member && variable.shape[index] > 1) {
            kinds.insert(kind);
        }
    }
    return kinds;
}

/// Masks, codes, and what describes the grid or the ground.
bool looks_constant(const Variable& variable) {
    const char* names =
        "area area[_a-z]* cell_area grid_area [tu]area *mask* lsm sftlf landfrac orog orography "
        "topo topography bathy* phis hgt_m coriolis f_cor mapfac* e[123][tuvwf] e3[tuvw]_0 d[xy] "
        "d[xy][tuv] gw hy[ab][im] [ab]k slt sdor sdfor isor anor slor [ct]v[lh] [sv]type sotyp "
        "vgtyp isltyp ivgtyp lu_index xland slmsk [nt]lat [et]lon hsurf fr_land soiltyp landsea";
    const char* things =
        "*orography* *bathymetry* *lake*depth* *coriolis* *terrain?height* *cell?area* "
        "*geopotential?at?*surface* *surface?geopotential* *coordinate?metric* *map?*factor* "
        "*angle?between*";
    const char* codes = "*[!a-z]type[!a-z]* *[!a-z]mask[!a-z]* *categorical* *soil*category* "
                        "*land*category* *veg*category* *lake?cover* *land?fraction*";
    const std::string text = ' ' + variable.description() + ' ';
    const bool pure = is_unset(variable.units) || has_units_of(variable.units, "1");
    return name_counts(variable) &&
           (is_like(variable.short_name(), names) || variable.short_name() == "HGT" ||
            is_like(text, things) || (pure && is_like(text, codes)));
}

/// In degrees, if it is a position. A mesh may not say that it has radians.
std::shared_ptr<const Field> as_coordinate(Field field) {
    Variable& about = field.about;
    const bool mesh = is_unset(about.units) && is_like(about.name, "*cell *edge *vertex") &&
                      all_of(field.values, [](double x) { return std::abs(x) < 6.3; });
    if ((about.units.starts_with("rad") || mesh) && geographic_axis(about) != Axis::other) {
        Conversion{1 / degree}.apply(field.values);
        about.units = about.attributes["units"] = "degrees";
    }
    return std::make_shared<Field>(std::move(field));
}

} // namespace

void Source::classify(const std::string& known) {
    Variables& variables = variables_;
    std::set<std::string> names =
        named_in(variables, "bounds climatology grid_mapping coordinates *_coordinates");
    add_names(known, names);
    const std::set<std::string> bounds = named_in(variables, "bounds climatology");
    for (const Variable& variable : variables) {
        names.insert(variable.dimensions.begin(), variable.dimensions.end());
    }
    for (Variable& variable : variables) {
        const std::string own = variable.short_name();
        const bool clock = variable.shape.size() <= 1 && is_like(own, "time valid_time xtime");
        if (bounds.contains(own) || own.ends_with("_bnds") || own.ends_with("_bounds")) {
            variable.purpose = Purpose::coordinate;
        } else if (names.contains(own) || clock || geographic_axis(variable) != Axis::other) {
            variable.purpose = Purpose::coordinate;
            variable.measures = measured_by(variable);
        }
    }
    std::map<const Variable*, std::shared_ptr<const Field>> loaded;
    for (Variable& variable : variables) {
        for (const Variable* other : coordinates_of(variable, variables)) {
            // A depth at every point can be as large as a field, and matching has no use for it.
            if (variable.purpose == Purpose::coordinate ||
                (other->shape.size() > 1 && other->measures != Axis::latitude &&
                 other->measures != Axis::longitude && other->measures != Axis::time)) {
                continue;
            }
            auto& coordinate = loaded[other];
            coordinate = coordinate ? coordinate : as_coordinate(field(*other));
            if (*coordinate) {
                variable.coordinates.push_back(coordinate);
            }
        }
    }
    find_constants(variables);
}

void find_constants(Variables& variables) {
    const std::set<std::string> declared = named_in(variables, "cell_measures ancillary_variables");
    std::set<std::string> terms;
    for (const Variable& variable : variables) {
        // The other terms, such as the surface pressure and the sea level, change in time.
        for (const char* term : {"a", "b", "ap", "p0", "ptop", "sigma", "lev", "orog", "depth",
                                 "depth_c", "s", "C", "zlev", "ztop", "zsurf1", "zsurf2"}) {
            add_names(variable.term("formula_terms", term), terms);
        }
    }
    const auto lower = [&](Purpose purpose, bool guessed, const auto& test) {
        const auto stays = [&](const Variable& one) {
            return one.purpose == Purpose::field && one.storage != Storage::integer &&
                   (!one.dimensions.empty() || one.shape.empty()) && !test(one);
        };
        const bool some_left = any_of(variables, stays); // Else the sign tells nothing.
        for (Variable& variable : variables) {
            if (some_left && variable.purpose == Purpose::field && test(variable)) {
                variable.purpose = purpose;
                variable.guessed = guessed;
            }
        }
    };
    lower(Purpose::ancillary, false, [&](const Variable& one) {
        return one.shape.empty() || declared.contains(one.short_name()) ||
               is_like(one.standard_name(),
                       "cell_area land_area_fraction land_binary_mask sea_binary_mask "
                       "surface_altitude surface_geopotential sea_floor_depth_below_geoid");
    });
    const auto declared_constant = [&](const Variable& one) {
        return terms.contains(one.short_name()) || !one.attribute("flag_meanings").empty() ||
               is_like(one.units, "*code?table* *flag?table* category integer*") ||
               is_like(
                   one.standard_name(),
                   "coriolis_parameter sea_area_fraction sea_floor_depth* *_binary_mask *_type");
    };
    lower(Purpose::ancillary, true, [](const Variable& one) {
        return !one.dimensions.empty() && !one.dimension_of(Axis::time);
    });
    lower(Purpose::constant, false, declared_constant);
    lower(Purpose::constant, true, looks_constant);
    // Beside fields over an area: a single number, or a profile along levels or one direction.
    const bool areas = any_of(variables, [](const Variable& one) {
        return one.purpose == Purpose::field && extent_of(one).size() > 1;
    });
    lower(Purpose::constant, true, [&](const Variable& one) {
        const std::multiset<Axis> kinds = extent_of(one);
        return areas && kinds.size() <= 1 && !kinds.contains(Axis::other);
    });
    for (Variable& variable : variables) {
        variable.guessed = variable.guessed && !declared_constant(variable);
    }
}

} // namespace wingbeat::fields
