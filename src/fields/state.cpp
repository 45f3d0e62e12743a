#include "fields/state.hpp"

#include "fields/quantities.hpp"
#include "fields/selection.hpp"

namespace wingbeat::fields {
namespace {

/// A run of nines, a large power of ten, or netCDF's default.
bool looks_like_a_mark(double value) {
    const double size = std::abs(value);
    const double digits = size / std::pow(10, std::floor(std::log10(size) + 1e-6));
    const auto near = [&](double mark) { return std::abs(digits / mark - 1) < 2e-7; };
    return (size >= 1e10 && near(1)) || (size >= 1e30 && std::isfinite(size)) ||
           (size >= 999 && (near(9.99) || near(9.999) || near(9.9999) || near(9.99999))) ||
           value == -32767 || value == -32768;
}

/// A mark such as -9999 or 1e36, far beyond all other values, that no attribute declares. Only a
/// format with fill values can keep it in its place for the model.
void note_undeclared_fill(Field& field, bool leave_out, Remarks& remarks) {
    double mark = 0, next = 0;
    for (const double value : field.values) {
        mark = std::abs(value) > std::abs(mark) ? value : mark;
    }
    if (!looks_like_a_mark(mark)) {
        return;
    }
    for (const double value : field.values) {
        next = value != mark && std::abs(value) > next ? std::abs(value) : next;
    }
    if (next == 0 || 3 * next >= std::abs(mark)) {
        return;
    }
    if (leave_out) {
        remarks.warn("'{}' holds {:g}, which is taken as a fill value though no "
                     "attribute says so; --weights of 0 leave points out",
                     field.about.name, mark);
        std::ranges::replace(field.values, mark, NAN);
    } else {
        remarks.warn("the state holds {:g}. If that is a fill value, its points need "
                     "the weight 0 from --weights",
                     mark);
    }
}

/// Also where it is a coordinate of others. Returns whether the name is that of any.
bool set_units(Variables& catalogue, const std::string& name, const std::string& units) {
    bool found = false;
    const auto is_meant = [&](auto& one) { return one.name == name || one.short_name() == name; };
    std::map<std::shared_ptr<const Field>, std::shared_ptr<Field>> copies;
    for (Variable& variable : catalogue) {
        if (is_meant(variable)) {
            found = true;
            variable.units = variable.attributes["units"] = units;
        }
        for (auto& coordinate : variable.coordinates) {
            if (is_meant(coordinate->about) && !copies.contains(coordinate)) {
                found = true;
                auto& [about, values] =
                    *(copies[coordinate] = std::make_shared<Field>(*coordinate));
                Conversion{units.starts_with("rad") && about.units != "degrees" ? 1 / degree : 1}
                    .apply(values);
                about.units = about.attributes["units"] = units;
            }
            coordinate = copies.contains(coordinate) ? copies[coordinate] : coordinate;
        }
    }
    return found;
}

/// Files of one field on the same points are no tiles of it.
void warn_of_twins(const Variables& variables, Remarks& remarks) {
    const auto first = std::ranges::find_if(variables, [](auto& one) { return !one.file.empty(); });
    for (auto other = first; other != variables.end(); ++other) {
        if (other != first && other->short_name() == first->short_name() &&
            first->coordinate(Axis::latitude) &&
            std::ranges::equal(first->coordinates, other->coordinates, [](auto& one, auto& two) {
                return one->values == two->values || one->about.measures == Axis::member;
            })) {
            return remarks.warn("'{}' and '{}' lie on the same points, as members of an "
                                "ensemble do, and count as one state; --variables chooses",
                                first->name, other->name);
        }
    }
}

} // namespace

State::State(Dataset data) : catalogue_(data.variables), data_(std::move(data)) {}

State::State(const Sources& sources, Selection selection, Remarks remarks)
    : selection_(std::move(selection)),
      parts_(mapped(sources, [](auto& one) { return Part{one}; })),
      catalogue_(catalogue_of(sources)), remarks_(std::move(remarks)) {
    for (const auto& [name, units] : selection_.units) {
        if (!set_units(catalogue_, name, units)) {
            reject_missing(sources, name, ". See --units");
        }
    }
    const Variables chosen = chosen_variables(sources, catalogue_, selection_, remarks_);
    for (const Variable& variable : chosen) {
        parts_[variable.part].variables.push_back(*sources[variable.part]->own(variable));
    }
    choose_slices(parts_, selection_, remarks_);
    for_each(chosen, [&](const Variable& one) { read(one, &Part::slice, data_); });
    if (any_of(parts_, [](const Part& one) { return one.slice.indices != one.input.indices; })) {
        for_each(chosen, [&](const Variable& one) { read(one, &Part::input, earlier_); });
    }
    for_each(catalogue_, [&](Variable& one) { one = parts_[one.part].slice.of(one); });
    for_each(sources, &Source::close);
    data_.values.shrink_to_fit();
    warn_of_twins(data_.variables, remarks_);
    for (const auto& [name, other] : selection_.output_names) {
        require(contains(data_.names(), name),
                "--output-names {}={}: '{}' is not among the perturbed variables: {}", name, other,
                name, listed(data_.names()));
    }
}

void State::read(const Variable& variable, Slice Part::*slice, Dataset& data) {
    const Part& part = parts_[variable.part];
    Source& source = *part.source;
    require(variable.storage != Storage::integer,
            "{}: '{}' holds integers, which cannot take a small perturbation; use "
            "float32 or float64",
            source.name, variable.name);
    Field field = source.field(*source.own(variable), part.*slice);
    note_undeclared_fill(field, source.named, remarks_);
    data.variables.push_back((part.*slice).of(variable));
    data.values.empty() ? data.values.swap(field.values) : append(data.values, field.values);
}

std::string State::name() const { return parts_.empty() ? "the state" : parts_[0].source->name; }

bool State::missing(std::size_t entry) const {
    return std::isnan(data_.values[entry]) && (named() || parts_[0].source->masked);
}

std::vector<bool> State::float32() const {
    std::vector<bool> flags;
    for (const Variable& variable : data_.variables) {
        flags.insert(flags.end(), variable.size(), variable.storage == Storage::float32);
    }
    return flags;
}

std::vector<const Variable*> State::called(const std::string& name) const {
    std::vector<const Variable*> exact;
    std::vector<const Variable*> coded;
    for (const Variable& variable : data_.variables) {
        exact.insert(exact.end(), named() && variable.is_called(name) ? 1 : 0, &variable);
        coded.insert(coded.end(), variable.attribute("GRIB_shortName") == name ? 1 : 0, &variable);
    }
    if (exact.empty() && !selection_.norm.empty() && is_like(name, "u v t q ps") &&
        name == lower_case(name)) {
        for (const Match& match : matches_of(name, selection_, data_.variables, false)) {
            exact.insert(exact.end(), match.quantity->symbol == name ? 1 : 0, match.variable);
        }
    }
    return exact.empty() && coded.size() == 1 && !name.empty() ? coded : exact;
}

std::pair<std::size_t, std::size_t> State::range_of(const std::string& name) const {
    if (const auto index =
            named() ? index_of(data_.variables, name, &Variable::name) : std::nullopt) {
        return {data_.offset_of(*index), data_.offset_of(*index + 1)};
    }
    require(!named(), "there is no variable '{}' among the perturbed ones: {}", name,
            listed(data_.names()));
    const std::size_t parts = shape().empty() ? 1 : shape().front();
    const auto part =
        index_of(counting(parts), name, [](std::size_t at) { return std::to_string(at); });
    require(part.has_value(),
            "there is no variable '{}': in an array, give an index below {} along the first axis",
            name, parts);
    return {*part * size() / parts, (*part + 1) * size() / parts};
}

Field State::field(const std::string& name, const Variable& beside) const {
    const Variable* variable = name.empty() ? nullptr : find_near(catalogue_, name, beside);
    if (variable == nullptr) {
        return {};
    }
    if (parts_.empty()) {
        const auto values = data_.values_of(static_cast<std::size_t>(variable - catalogue_.data()));
        return {*variable, {values.begin(), values.end()}};
    }
    // Each file has coordinates of its own under the same names.
    const Variable* own = find_in(catalogue_, std::pair(beside.part, variable->name),
                                  [](auto& one) { return std::pair(one.part, one.name); });
    own = own != nullptr ? own : variable;
    const Part& part = parts_[own->part];
    return {*own, part.source->field(*part.source->own(*own), part.slice).values};
}

Dataset State::with_earlier_times(std::span<const double> values) const {
    Dataset all = earlier_;
    auto next = values.begin();
    for (std::size_t index = 0; index < all.variables.size(); ++index) {
        const Part& part = parts_[all.variables[index].part];
        Slice last = part.slice;
        std::erase_if(last.indices,
                      [&](auto& cut) { return part.input.indices.contains(cut.first); });
        double* first = &all.values[all.offset_of(index)];
        for (const std::size_t offset : last.offsets_in(all.variables[index])) {
            first[offset] = *next++;
        }
    }
    return all;
}

} // namespace wingbeat::fields
