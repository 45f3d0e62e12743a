#include "formats/netcdf/netcdf_file.hpp"

namespace wingbeat::io {
namespace {

double first_or(const Values& values, double otherwise) {
    return values.empty() ? otherwise : values.front();
}

/// Some writers give the number as text.
Values marks_in(const NetcdfVariable& variable, const char* attribute) {
    const std::string text = variable.text(attribute);
    char* end = nullptr;
    const double spelled = std::strtod(text.c_str(), &end);
    return end != text.c_str() ? Values{spelled} : variable.numbers(attribute);
}

} // namespace

Encoding::Encoding(const NetcdfVariable& variable)
    : fills_(marks_in(variable, "_FillValue")),
      scale_(first_or(variable.numbers("scale_factor"), 1)),
      offset_(first_or(variable.numbers("add_offset"), 0)),
      least_(first_or(variable.numbers("valid_min"), -HUGE_VAL)),
      greatest_(first_or(variable.numbers("valid_max"), HUGE_VAL)) {
    // Without the attribute, the type's default fill applies. Bytes have none.
    static const std::map<nc_type, double> default_fills{
        {NC_SHORT, NC_FILL_SHORT}, {NC_USHORT, NC_FILL_USHORT}, {NC_INT, NC_FILL_INT},
        {NC_UINT, NC_FILL_UINT},   {NC_INT64, NC_FILL_INT64},   {NC_UINT64, NC_FILL_UINT64},
        {NC_FLOAT, NC_FILL_FLOAT}, {NC_DOUBLE, NC_FILL_DOUBLE}};
    if (const Values range = variable.numbers("valid_range"); range.size() == 2) {
        least_ = range[0];
        greatest_ = range[1];
    }
    for (const char* attribute : {"valid_range", "valid_min", "valid_max"}) {
        const nc_type type = variable.attribute_type(attribute);
        range_is_unpacked_ |= !variable.floating() && (type == NC_FLOAT || type == NC_DOUBLE);
    }
    // Without _Unsigned, a valid range that only unsigned numbers can fill says the same.
    const double whole = variable.type == NC_BYTE    ? 0x1p8
                         : variable.type == NC_SHORT ? 0x1p16
                                                     : 0x1p32;
    const std::string declared = lower_case(variable.text("_Unsigned"));
    const bool by_range =
        declared.empty() && !range_is_unpacked_ && (least_ >= 0 || std::isinf(least_)) &&
        ((greatest_ >= whole / 2 && greatest_ < whole) || (least_ >= 0 && greatest_ < 0));
    if ((declared == "true" || by_range) && !variable.floating()) {
        wrap_ = whole;
    } else if (fills_.empty() && default_fills.contains(variable.type)) {
        fills_.push_back(default_fills.at(variable.type));
    }
    std::ranges::copy(marks_in(variable, "missing_value"), std::back_inserter(fills_));
    // An attribute may have another type than the data, and then means the nearest stored number.
    const auto as_stored = [&](double number) {
        return variable.type == NC_FLOAT ? static_cast<float>(number) : unsigned_of(number);
    };
    std::ranges::transform(fills_, fills_.begin(), as_stored);
    least_ = range_is_unpacked_ ? least_ - std::abs(scale_) / 2 : as_stored(least_);
    greatest_ = range_is_unpacked_ ? greatest_ + std::abs(scale_) / 2 : as_stored(greatest_);
}

bool Encoding::is_fill(double raw) const {
    return std::isnan(raw) || std::ranges::find(fills_, unsigned_of(raw)) != fills_.end();
}

bool Encoding::is_valid(double raw) const {
    const double value = range_is_unpacked_ ? unpack(raw) : unsigned_of(raw);
    return value >= least_ && value <= greatest_;
}

void Encoding::decode(Values& values, bool valid_only) const {
    if (wrap_ == 0 && scale_ == 1 && offset_ == 0 && !valid_only) { // Most forecasts.
        for (const double fill : fills_) {
            std::ranges::transform(values, values.begin(),
                                   [fill](double raw) { return raw == fill ? NAN : raw; });
        }
        return;
    }
    for (double& value : values) {
        value = is_fill(value) || (valid_only && !is_valid(value)) ? NAN : unpack(value);
    }
}

} // namespace wingbeat::io
