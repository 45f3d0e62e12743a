#include "formats/selection.hpp"

#include "formats/state_file.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <cmath>

namespace wingbeat::io {
namespace {

bool can_be_state(const Variable& variable, Purpose last = Purpose::field) {
    return variable.purpose <= last && variable.storage != Storage::integer;
}

/// A run of nines, a large power of ten, or netCDF's default.
bool looks_like_a_mark(double value) {
    const double size = std::abs(value);
    const double digits = size / std::pow(10, std::floor(std::log10(size) + 1e-6));
    const auto near = [&](double mark) { return std::abs(digits / mark - 1) < 2e-7; };
    return (size >= 1e10 && near(1)) || (size >= 1e30 && std::isfinite(size)) ||
           (size >= 999 && (near(9.99) || near(9.999) || near(9.9999) || near(9.99999))) ||
           value == -32767 || value == -32768;
}

} // namespace

std::vector<std::vector<Variable>> catalogues_of(const std::vector<OpenFile>& files) {
    std::vector<std::vector<Variable>> catalogues;
    for (const OpenFile& file : files) {
        for (Variable& variable : catalogues.emplace_back(file.variables())) {
            const auto has_it = [&](const OpenFile& other) {
                return &other != &file &&
                       (!file.format->named || find_near(other.variables(), variable.name));
            };
            if (variable.purpose != Purpose::coordinate && std::ranges::any_of(files, has_it)) {
                variable.file = file.path.stem();
                variable.name = variable.file + (file.format->named ? '/' + variable.name : "");
            }
        }
    }
    return catalogues;
}

std::vector<std::vector<Variable>> chosen_variables(const std::vector<OpenFile>& files,
                                                    const Names& names) {
    internal::require(names.empty() || files.size() > 1 || files[0].format->named,
                      "{} is a plain array: only NetCDF and GRIB have variables",
                      files[0].path.string());
    const auto catalogues = catalogues_of(files);
    std::vector<std::vector<Variable>> chosen(files.size());
    for (const std::string& name : names) {
        internal::require(std::ranges::count(names, name) == 1, "'{}' is named twice", name);
        bool found = false;
        for (std::size_t index = 0; index < files.size(); ++index) {
            for (const Variable& variable : catalogues[index]) {
                if (variable.name == name || variable.name == variable.file + '/' + name) {
                    chosen[index].push_back(variable);
                    found = true;
                }
            }
        }
        if (!found) {
            reject_missing(files, name);
        }
    }
    for (std::size_t index = 0; index < files.size() && names.empty(); ++index) {
        std::ranges::copy_if(catalogues[index], std::back_inserter(chosen[index]), [&](auto& one) {
            return !files[index].format->named || can_be_state(one);
        });
    }
    internal::require(!std::ranges::all_of(chosen, &std::vector<Variable>::empty),
                      "{} has no field of floats; name one with --variables",
                      files[0].path.string());
    return chosen;
}

std::optional<Slice> chosen_record(const Path& path, const std::vector<Variable>& variables,
                                   long record) {
    const Variable* holder = variables.data();
    std::optional<std::size_t> dimension;
    for (const Variable& variable : variables) {
        const auto time = variable.dimension_of(Axis::time);
        if (time && (!dimension || variable.shape[*time] > holder->shape[*dimension])) {
            holder = &variable;
            dimension = time;
        }
    }
    if (!dimension && holder->shape.size() > 1 && holder->axis(0) == Axis::other &&
        (holder->dimensions.empty() ||
         is_like(holder->dimensions[0], "*step* *rec* n nt day* month*"))) {
        dimension = 0;
    }
    const auto count = static_cast<long>(dimension ? holder->shape[*dimension] : 1);
    internal::require(count > 0, "{} holds no values: it has no times yet", path.string());
    internal::require(record >= -count && record < count,
                      "there is no record {}: {} holds {}, counted from 0", record, path.string(),
                      count == 1 ? "one time" : fmt::format("{} times", count));
    if (!dimension) {
        return std::nullopt;
    }
    return Slice{holder->dimensions.empty() ? "" : holder->dimensions[*dimension],
                 static_cast<std::size_t>(record < 0 ? record + count : record)};
}

std::optional<double> undeclared_fill(std::span<const double> values) {
    double extreme = 0;
    for (const double value : values) {
        extreme = std::abs(value) > std::abs(extreme) ? value : extreme;
    }
    if (!looks_like_a_mark(extreme)) {
        return std::nullopt;
    }
    double next = 0;
    for (const double value : values) {
        next = value != extreme && std::abs(value) > next ? std::abs(value) : next;
    }
    return next > 0 && 3 * next < std::abs(extreme) ? std::optional(extreme) : std::nullopt;
}

Names perturbed_variables(const std::vector<Path>& state, const Path& perturbations) {
    const std::vector<OpenFile> files = open_all(state);
    if (files.size() == 1 && !files[0].format->named) {
        return {};
    }
    const OpenFile file(files_in({perturbations}).front(), Expected{});
    std::vector<Variable> all;
    for (const auto& catalogue : catalogues_of(files)) {
        all.insert(all.end(), catalogue.begin(), catalogue.end());
    }
    Names names;
    for (const Variable& variable : file.variables()) {
        if (!variable.dimensions.empty() && variable.dimensions[0] == member_dimension &&
            variable.purpose != Purpose::coordinate) {
            if (find_near(all, variable.name) == nullptr) {
                return {}; // Its variables may still be found by their standard names.
            }
            names.push_back(variable.name);
        }
    }
    if (file.format->named) {
        return names;
    }
    // An array does not name its variables. Its length shows whether it covers the constants too.
    std::size_t fields = 0;
    std::size_t with_constants = 0;
    for (const Variable& variable : all) {
        fields += can_be_state(variable) ? variable.size() : 0;
        if (can_be_state(variable, Purpose::constant)) {
            with_constants += variable.size();
            names.push_back(variable.name);
        }
    }
    const Shape& shape = file.variables()[0].shape;
    const std::size_t each = shape.size() > 1 ? file.variables()[0].size() / shape[0] : 0;
    const auto covers = [&](std::size_t size) {
        return each == size || (!shape.empty() && shape[0] == size);
    };
    return covers(with_constants) && !covers(fields) ? names : Names{};
}

} // namespace wingbeat::io
