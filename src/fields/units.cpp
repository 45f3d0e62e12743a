#include "fields/units.hpp"

#include "wingbeat/errors.hpp"

#include <udunits2.h>

namespace wingbeat::fields {
namespace {

using Unit = std::unique_ptr<ut_unit, decltype(&ut_free)>;

/// Spellings that models use, and that UDUNITS does not know or takes for something else.
std::string standard_spelling(const std::string& units) {
    std::string plain = units; // MPAS writes m s^{-1}.
    std::erase_if(plain, [](char letter) { return letter == '{' || letter == '}'; });
    std::string bare = plain;
    std::erase_if(bare, [](char letter) { return contains(std::string_view(" _^*"), letter); });
    for (const auto& [patterns, meaning] :
         {std::pair("c degc deg.c degreec degreesc celsius degree*celsius", "degC"),
          std::pair("k degk deg.k degreek degreesk kelvin degree*kelvin", "K"),
          std::pair("mb mbar hpa millibar millibars", "hPa"), std::pair("pa", "Pa"),
          std::pair("gpm", "m"), std::pair("m/s m/sec ms-1", "m/s"), std::pair("cms-1", "cm/s"),
          std::pair("gkg-1", "g/kg"),
          std::pair("- none fraction (0-1) dimensionless nondimensional unitless kg/kg kgkg-1",
                    "1")}) {
        if (is_like(bare, patterns)) {
            return meaning;
        }
    }
    return plain;
}

Unit parsed(const std::string& units) {
    static const std::unique_ptr<ut_system, decltype(&ut_free_system)> system = [] {
        ut_set_error_message_handler(ut_ignore);
        return decltype(system)(ut_read_xml(nullptr), ut_free_system);
    }();
    if (!system) {
        throw ResourceError("cannot read the database of UDUNITS; set UDUNITS2_XML_PATH");
    }
    return {ut_parse(system.get(), units.c_str(), UT_UTF8), ut_free};
}

} // namespace

bool is_salinity(const Variable& variable) {
    return is_like(variable.units, "psu pss pss-78") ||
           is_like(variable.description(), "*salin*") ||
           (variable.standard_name().empty() &&
            is_like(variable.short_name(), "s s[bno] sos sss sal* *saline"));
}

bool is_unset(const std::string& units) {
    return units.empty() || is_like(units, "none - -- ~ [?] unknown undefined n/a na no?units");
}

bool has_units_of(const std::string& units, const std::string& like) {
    return !is_unset(units) && conversion(units, like).has_value();
}

std::optional<Conversion> conversion(const Variable& from, const Variable& to) {
    const char* labels = "psu pss pss-78 ppt 1e-3 1.e-3 0.001 1 g/kg g?kg-1";
    return is_like(from.units, labels) && is_like(to.units, labels) &&
                   (is_salinity(from) || is_salinity(to))
               ? Conversion{}
               : conversion(from.units, to.units);
}

std::optional<Conversion> conversion(const std::string& from, const std::string& to) {
    const std::string old_units = standard_spelling(from);
    const std::string new_units = standard_spelling(to);
    if (from.empty() || to.empty() || old_units == new_units) {
        return Conversion{};
    }
    // "none" is a pure number beside a percentage, and beside a speed it tells nothing.
    const auto otherwise = is_unset(from) || is_unset(to) || lower_case(from) == lower_case(to)
                               ? std::optional(Conversion{})
                               : std::nullopt;
    const Unit old_unit = parsed(old_units);
    const Unit new_unit = parsed(new_units);
    if (!old_unit || !new_unit || ut_are_convertible(old_unit.get(), new_unit.get()) == 0) {
        return otherwise;
    }
    const std::unique_ptr<cv_converter, decltype(&cv_free)> converter(
        ut_get_converter(old_unit.get(), new_unit.get()), cv_free);
    const double offset = converter ? cv_convert_double(converter.get(), 0) : NAN;
    if (!std::isfinite(offset)) { // UDUNITS also converts to a reciprocal or a logarithm.
        return std::nullopt;
    }
    constexpr double far = 0x1p40; // So that the offset costs the scale no digits.
    return Conversion{(cv_convert_double(converter.get(), far) - offset) / far, offset};
}

} // namespace wingbeat::fields
