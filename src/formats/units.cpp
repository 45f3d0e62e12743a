#include "formats/units.hpp"

#include "formats/dataset.hpp"
#include "wingbeat/errors.hpp"

#include <cmath>
#include <udunits2.h>

namespace wingbeat::io {
namespace {

using Unit = std::unique_ptr<ut_unit, decltype(&ut_free)>;

/// Spellings that models use, and that UDUNITS does not know or takes for something else.
std::string standard_spelling(const std::string& units) {
    std::string bare = units;
    std::erase_if(bare, [](char letter) { return letter == ' ' || letter == '_'; });
    for (const auto& [patterns, meaning] :
         {std::pair("c degc deg.c degreec degreesc celsius degree*celsius", "degC"),
          std::pair("k degk deg.k degreek degreesk kelvin degree*kelvin", "K"),
          std::pair("mb mbar hpa millibar millibars", "hPa"), std::pair("pa", "Pa"),
          std::pair("gpm", "m"), std::pair("m/s m/sec", "m/s"),
          std::pair("- none fraction (0-1) dimensionless nondimensional unitless kg/kg", "1")}) {
        if (is_like(bare, patterns)) {
            return meaning;
        }
    }
    return units;
}

/// The same practical salinity of 35 is labelled with each of these.
bool labels_salinity(const std::string& units) {
    return is_like(units, "psu pss pss-78 ppt 1e-3 1.e-3 0.001");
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

std::optional<Conversion> conversion(const std::string& from, const std::string& to) {
    const std::string old_units = standard_spelling(from);
    const std::string new_units = standard_spelling(to);
    const auto salinity = [](const std::string& one, const std::string& other) {
        return labels_salinity(one) && (labels_salinity(other) || is_like(other, "1 g/kg g?kg-1"));
    };
    if (from.empty() || to.empty() || old_units == new_units || salinity(from, to) ||
        salinity(to, from)) {
        return Conversion{};
    }
    const Unit old_unit = parsed(old_units);
    const Unit new_unit = parsed(new_units);
    if (!old_unit || !new_unit) {
        return lower_case(from) == lower_case(to) ? std::optional(Conversion{}) : std::nullopt;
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

} // namespace wingbeat::io
