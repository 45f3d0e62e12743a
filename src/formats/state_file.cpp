#include "formats/state_file.hpp"

#include "formats/netcdf/netcdf.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>

namespace wingbeat::io {
namespace {

/// Of a file that must fit a known state.
Dataset read_array(const Path& path, Format format) {
    NpyStyle npy;
    TextStyle text;
    return format == Format::npy ? read_npy(path, npy) : read_text(path, text, false);
}

TextStyle style_for(const Path& path) {
    return {.separator = path.extension() == ".csv"   ? ','
                         : path.extension() == ".tsv" ? '\t'
                                                      : ' '};
}

/// Files that belong to an array have their own name for it.
Names matching_names(const Dataset& state, Format format, const Path& path, Pick pick) {
    if (format == Format::netcdf) {
        return state.names();
    }
    Names names = pick_variables(path, pick);
    internal::require(names.size() == 1,
                      "{} must have one variable to go with an array, but has {}", path.string(),
                      names.size());
    return names;
}

} // namespace

StateFile::StateFile(Path path, const Names& variables)
    : path_(std::move(path)), format_(format_of(path_)) {
    if (format_ == Format::netcdf) {
        const Names names = variables.empty() ? pick_variables(path_, Pick::state) : variables;
        internal::require(!names.empty(), "{} has no field of floats; name one with --variables",
                          path_.string());
        for (const std::string& name : names) {
            internal::require(std::ranges::count(names, name) == 1, "'{}' is named twice", name);
        }
        data_ = read_netcdf(path_, names);
        check_copyable(path_, false);
    } else {
        internal::require(variables.empty(), "{} is a plain array: only NetCDF has variables",
                          path_.string());
        data_ = format_ == Format::npy ? read_npy(path_, npy_style_)
                                       : read_text(path_, text_style_, true);
    }
    for (const Variable& variable : data_.variables) {
        internal::require(variable.storage != Storage::integer,
                          "{}: '{}' holds integers, which cannot take a small perturbation; use "
                          "float32 or float64",
                          path_.string(), variable.name);
    }
}

bool StateFile::missing(std::size_t entry) const {
    return format_ == Format::netcdf && std::isnan(data_.values[entry]);
}

Shape StateFile::shape() const {
    Shape first = data_.variables.front().shape;
    if (std::ranges::any_of(data_.variables, [&](auto& other) { return other.shape != first; })) {
        return {size()};
    }
    first.insert(first.begin(), data_.variables.size() > 1 ? 1 : 0, data_.variables.size());
    return first;
}

std::pair<std::size_t, std::size_t> StateFile::range_of(const std::string& name) const {
    const std::size_t parts = format_ == Format::netcdf ? data_.variables.size()
                              : shape().empty()         ? 1
                                                        : shape().front();
    for (std::size_t part = 0; part < parts; ++part) {
        if (format_ == Format::netcdf && data_.variables[part].name == name) {
            return {data_.offset_of(part), data_.offset_of(part + 1)};
        }
        if (format_ != Format::netcdf && std::to_string(part) == name) {
            return {part * size() / parts, (part + 1) * size() / parts};
        }
    }
    internal::require(
        format_ == Format::netcdf,
        "there is no variable '{}': in an array, give an index below {} along the first axis", name,
        parts);
    internal::reject("there is no variable '{}' among the perturbed ones: {}", name,
                     fmt::join(data_.names(), ", "));
}

std::string StateFile::extension() const {
    const std::string own = path_.extension();
    const bool plain =
        own.size() > 1 && std::all_of(own.begin() + 1, own.end(),
                                      [](unsigned char c) { return std::isalnum(c) != 0; });
    // NumPy adds .npy to any other name.
    return format_ == Format::npy                      ? ".npy"
           : plain && format_for(own + own) == format_ ? own
           : format_ == Format::netcdf                 ? ".nc"
                                                       : ".txt";
}

Format StateFile::format_for(const Path& path) const {
    return format_named_by(path).value_or(format_);
}

Values StateFile::arranged(const Dataset& other, const Path& path, bool repeat) const {
    Values values;
    values.reserve(size());
    const Variable& first = other.variables.front();
    if (first.dimensions.empty() && other.variables.size() == 1) {
        const bool flat = repeat && first.shape == Shape{size()};
        if (flat || append_as({.shape = shape()}, first, other.values, repeat, values)) {
            return flat ? other.values : values;
        }
        internal::require(repeat && data_.variables.size() > 1,
                          "{} has the shape {}, but the state has {}", path.string(),
                          describe(first.shape), describe(shape()));
    }
    for (std::size_t index = 0; index < data_.variables.size(); ++index) {
        const Variable& wanted = data_.variables[index];
        const std::size_t source = other.variables.size() == 1 ? 0 : index;
        internal::require(
            append_as(wanted, other.variables[source], other.values_of(source), repeat, values),
            "{}: '{}' has the shape {}, but the state's '{}' has {}", path.string(),
            other.variables[source].name, describe(other.variables[source].shape), wanted.name,
            describe(wanted.shape));
    }
    return values;
}

Values StateFile::read_state(const Path& path) const {
    const Format format = format_of(path);
    return arranged(format == Format::netcdf
                        ? read_netcdf(path, matching_names(data_, format_, path, Pick::state), true)
                        : read_array(path, format),
                    path, false);
}

Values StateFile::read_weights(const Path& path) const {
    const Format format = format_of(path);
    if (format != Format::netcdf) {
        return arranged(read_array(path, format), path, true);
    }
    const Names fields = pick_variables(path, Pick::weights);
    const bool for_all = fields.size() == 1 && std::ranges::count(data_.names(), fields[0]) == 0;
    return arranged(
        read_netcdf(path, for_all ? fields : matching_names(data_, format_, path, Pick::weights),
                    true),
        path, true);
}

Values StateFile::netcdf_increments(const Path& path) const {
    if (pick_variables(path, Pick::members).empty()) {
        return read_state(path);
    }
    const Dataset all =
        read_netcdf(path, matching_names(data_, format_, path, Pick::members), true);
    Dataset one{all.variables};
    for (Variable& variable : one.variables) {
        internal::require(!variable.shape.empty() &&
                              variable.dimensions.front() == member_dimension,
                          "{}: '{}' has no leading dimension '{}', so it is not an increment",
                          path.string(), variable.name, member_dimension);
        variable.shape.erase(variable.shape.begin());
        variable.dimensions.erase(variable.dimensions.begin());
    }
    Values values;
    for (std::size_t member = 0; member < all.variables.front().shape.front(); ++member) {
        one.values.clear();
        for (std::size_t index = 0; index < one.variables.size(); ++index) {
            const std::size_t count = one.variables[index].size();
            std::ranges::copy(all.values_of(index).subspan(member * count, count),
                              std::back_inserter(one.values));
        }
        std::ranges::copy(arranged(one, path, false), std::back_inserter(values));
    }
    return values;
}

Values StateFile::read_increments(const Path& path) const {
    const Format format = format_of(path);
    if (format == Format::netcdf) {
        Values values = netcdf_increments(path);
        std::ranges::replace_if(
            values, [](double value) { return std::isnan(value); }, 0);
        return values;
    }
    Dataset data = read_array(path, format);
    const Shape& found = data.variables.front().shape;
    if (format == Format::text && found.size() == 2 && found.front() == size()) {
        Values values;
        for_each_offset({found[1], found[0]}, {1, found[1]},
                        [&](std::size_t offset) { values.push_back(data.values[offset]); });
        return values;
    }
    const auto fits = [&](const Shape& one) {
        return squeezed(one) == squeezed(shape()) || one == Shape{size()};
    };
    internal::require(fits(found) || ((format == Format::npy || size() == 1) && !found.empty() &&
                                      fits({found.begin() + 1, found.end()})),
                      "{} has the shape {}, which is not {} for a state of shape {}", path.string(),
                      describe(found),
                      format == Format::npy ? "(K, *state shape)" : "one column per vector",
                      describe(shape()));
    return std::move(data.values);
}

void StateFile::write_state(const Path& path, Format format, std::span<const double> values) const {
    const bool own = format == format_ && !path_.empty();
    if (format == Format::netcdf) {
        own ? copy_netcdf(path_, path, data_.variables, values)
            : create_netcdf(path, data_.variables, values);
    } else if (format == Format::npy) {
        write_npy(path, own ? data_.variables.front() : Variable{.shape = shape()}, values,
                  npy_style_);
    } else {
        const std::size_t columns = shape().size() > 1 || text_style_.one_row ? shape().back() : 1;
        write_text(
            path, size() / columns, columns,
            [&](std::size_t row, std::size_t column) { return values[row * columns + column]; },
            text_style_);
    }
}

void StateFile::write_increments(const Path& path, std::span<double> values) const {
    const std::size_t count = values.size() / size();
    const Format format = format_for(path);
    for (std::size_t entry = 0; entry < values.size(); ++entry) {
        if (missing(entry % size())) {
            values[entry] = format == Format::netcdf ? NAN : 0;
        }
    }
    write_whole(path, [&](const Path& part) {
        if (format == Format::netcdf) {
            format_ == format ? copy_netcdf(path_, part, data_.variables, values, count)
                              : create_netcdf(part, data_.variables, values, count);
        } else if (format == Format::npy) {
            Shape stacked = shape();
            stacked.insert(stacked.begin(), count);
            write_npy(part, {.shape = stacked}, values);
        } else {
            write_text(
                part, size(), count,
                [&](std::size_t row, std::size_t column) { return values[column * size() + row]; },
                style_for(path));
        }
    });
}

} // namespace wingbeat::io
