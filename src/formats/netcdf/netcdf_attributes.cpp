// The attributes of a variable whose values are replaced. None may go on describing the old ones.
#include "formats/netcdf/netcdf_copy.hpp"

namespace wingbeat::io {
namespace {

void put_numbers(const NetcdfFile& file, const NetcdfVariable& variable, const std::string& name,
                 Values numbers) {
    if (variable.type == NC_FLOAT) {
        numbers = mapped(numbers, [](double x) -> double { return static_cast<float>(x); });
    }
    const int status = nc_put_att_double(variable.group, variable.id, name.c_str(), variable.type,
                                         numbers.size(), numbers.data());
    file.check(status == NC_ERANGE ? NC_NOERR : status); // An infinite limit.
}

Values declared_marks(const NetcdfVariable& variable) {
    return variable.numbers(variable.numbers("_FillValue").empty() ? "missing_value"
                                                                   : "_FillValue");
}

/// One mark for all gaps: the declared one, unless an unpacked value or an increment may equal it.
double safe_mark(const NetcdfVariable& variable) {
    const Values declared = declared_marks(variable);
    const Encoding encoding(variable);
    const double reach =
        std::abs(encoding.unpack(0)) + std::abs(encoding.unpack(0x1p16) - encoding.unpack(0));
    if (declared.empty() || std::abs(declared[0]) < 999 ||
        (variable.packed() && std::abs(declared[0]) <= reach)) {
        return NC_FILL_DOUBLE;
    }
    return variable.type == NC_FLOAT ? static_cast<float>(declared[0]) : declared[0];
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
                       const Slice& record, const NetcdfFile& file, const NetcdfVariable& copy,
                       Content content, std::span<const double> values) {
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
            put_numbers(file, copy, name, same_encoding ? numbers : Values{safe_mark(variable)});
        } else if ((limit || name == "actual_range") && !numbers.empty()) {
            put_numbers(file, copy, name, numbers);
        } else if (name != "_FillValue") {
            file.check(nc_copy_att(variable.group, variable.id, name.c_str(), copy.group, copy.id));
        }
    }
    const Values declared = declared_marks(copy);
    const double fill = declared.empty() ? NC_FILL_DOUBLE : declared.front();
    if (none_of(values, is_nan)) {
        return {fill};
    }
    if (same_encoding) {
        return stored_gaps(variable, read_raw(source, variable, record), values, fill);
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
