#include "formats/netcdf/netcdf_attributes.hpp"

#include "formats/netcdf/netcdf_encoding.hpp"

#include <algorithm>
#include <cmath>

namespace wingbeat::io {
namespace {

void put_numbers(const NetcdfFile& file, const NetcdfVariable& variable, const std::string& name,
                 Values numbers) {
    for (double& number : numbers) {
        number = variable.type == NC_FLOAT ? static_cast<float>(number) : number;
    }
    const int status = nc_put_att_double(variable.group, variable.id, name.c_str(), variable.type,
                                         numbers.size(), numbers.data());
    file.check(status == NC_ERANGE ? NC_NOERR : status); // An infinite limit.
}

/// The declared marks, unless unpacked values or increments could equal them.
Values usable_marks(const NetcdfVariable& variable, const char* attribute, Content content) {
    Values marks = variable.numbers(attribute);
    const Encoding encoding(variable);
    const double reach =
        std::abs(encoding.unpack(0)) + std::abs(encoding.unpack(0x1p16) - encoding.unpack(0));
    for (double& mark : marks) {
        mark = variable.type == NC_FLOAT ? static_cast<float>(mark) : mark;
        const bool small = std::abs(mark) < 999 && (content != Content::state || variable.packed());
        mark = small || (variable.packed() && std::abs(mark) <= reach) ? NC_FILL_DOUBLE : mark;
    }
    return marks;
}

/// A model may tell land from other gaps by their marks, so each stays as it was.
Gaps stored_gaps(const NetcdfVariable& variable, const Values& raw, std::span<const double> values,
                 double fill) {
    const Encoding encoding(variable);
    std::optional<double> usual;
    Gaps gaps;
    for (std::size_t entry = 0; entry < raw.size(); ++entry) {
        if (std::isnan(values[entry])) {
            // The valid range may widen, so it cannot be what marks a gap.
            const double mark =
                encoding.is_fill(raw[entry]) || encoding.is_valid(raw[entry]) ? raw[entry] : fill;
            usual = usual.value_or(mark);
            if (mark != *usual && !(std::isnan(mark) && std::isnan(*usual))) {
                gaps.others.emplace_back(entry, mark);
            }
        }
    }
    gaps.usual = usual.value_or(fill);
    return gaps;
}

} // namespace

bool describes_old_values(const std::string& attribute) {
    return is_like(
        attribute,
        "*checksum* *chksum* *md5* sha1 sha256 sha512 crc crc32 *_hash hash tracking_id "
        "_quantize* quantization* least_significant_digit number_of_significant_* "
        "significant_digits unpacked_valid_range data_min data_max actual_min actual_max");
}

Gaps define_attributes(const NetcdfFile& source, const NetcdfVariable& variable,
                       const std::optional<Slice>& record, const NetcdfFile& file,
                       const NetcdfVariable& copy, Content content,
                       std::span<const double> values) {
    const bool same_encoding = content == Content::state && !variable.packed();
    for (const std::string& name : variable.attribute_names()) {
        const Values numbers = variable.numbers(name.c_str());
        const bool limit = is_like(name, "valid_range valid_min valid_max");
        if (describes_old_values(name) || (limit && !same_encoding) ||
            (name == "actual_range" && content != Content::state) ||
            (variable.packed() && is_like(name, "scale_factor add_offset _unsigned precision"))) {
            continue;
        }
        if (is_like(name, "_fillvalue missing_value") && !numbers.empty()) {
            put_numbers(file, copy, name, usable_marks(variable, name.c_str(), content));
        } else if ((limit || name == "actual_range") && !numbers.empty()) {
            put_numbers(file, copy, name, numbers);
        } else if (name != "_FillValue") {
            file.check(nc_copy_att(variable.group, variable.id, name.c_str(), copy.group, copy.id));
        }
    }
    const Values declared =
        copy.numbers(copy.numbers("_FillValue").empty() ? "missing_value" : "_FillValue");
    const double fill = declared.empty() ? NC_FILL_DOUBLE : declared.front();
    if (std::ranges::none_of(values, [](double value) { return std::isnan(value); })) {
        return {fill};
    }
    if (same_encoding) {
        return stored_gaps(variable, source.read_raw(variable, record), values, fill);
    }
    put_numbers(file, copy, "_FillValue", {fill}); // Not every reader knows the default.
    return {fill};
}

void update_ranges(const NetcdfFile& file, const NetcdfVariable& variable,
                   std::span<const double> values) {
    std::optional<std::pair<double, double>> extremes;
    for (const std::string name : {"valid_range", "valid_min", "valid_max", "actual_range"}) {
        const Values old = variable.numbers(name.c_str());
        if (old.size() != (name.ends_with("range") ? 2 : 1)) {
            continue;
        }
        if (!extremes) {
            auto& [least, greatest] = extremes.emplace(HUGE_VAL, -HUGE_VAL);
            for (const double value : values) {
                least = value < least ? value : least;
                greatest = value > greatest ? value : greatest;
            }
        }
        Values range = name == "actual_range" ? Values{HUGE_VAL, -HUGE_VAL} : old;
        range.front() =
            name == "valid_max" ? range.front() : std::min(range.front(), extremes->first);
        range.back() =
            name == "valid_min" ? range.back() : std::max(range.back(), extremes->second);
        if (range != old) {
            put_numbers(file, variable, name, range);
        }
    }
}

} // namespace wingbeat::io
