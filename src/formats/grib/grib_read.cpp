// The messages of one parameter and type of level make one variable.
#include "formats/grib/grib_message.hpp"

namespace wingbeat::io {
namespace {

using Position = std::array<double, 3>;

/// What the index needs of one message.
struct Entry {
    std::size_t number;
    Position position;
    double step; ///< Of its packing.
    /// What else may tell it from one at the same position. The last is its grid.
    std::array<std::string, 7> marks;
};

/// The messages of one parameter on one type of level.
struct Parameter {
    std::string name;
    std::string kind; ///< What tells it from others of that name.
    std::vector<Entry> entries{};
};

Entry entry_of(Message& message, std::size_t number) {
    const bool packed =
        message.text("packingType") != "grid_ieee" && message.number("bitsPerValue") > 0;
    return {number,
            position_of(message),
            packed ? std::exp2(message.number("binaryScaleFactor").value_or(0)) /
                         std::pow(10, message.number("decimalScaleFactor").value_or(0))
                   : 0,
            {message.text("constituentType"), message.text("aerosolType"),
             fmt::format("{:g}", level_of(message, true)), message.text("lengthOfTimeRange"),
             message.text("percentileValue"), message.text("paramId"),
             message.text("md5GridSection")}};
}

/// Messages that share a position are different fields, if anything tells them apart.
void add_split(const Parameter& whole, std::size_t mark, std::vector<Parameter>& all) {
    std::set<Position> positions;
    std::set<std::string> grids;
    std::map<std::string, Parameter> parts;
    const std::size_t marks = whole.entries[0].marks.size();
    for (const Entry& entry : whole.entries) {
        positions.insert(entry.position);
        grids.insert(entry.marks.back());
        const std::string text = mark < marks ? entry.marks.at(mark).substr(0, 8) : "";
        parts.try_emplace(text, Parameter{whole.name, whole.kind + '_' + text})
            .first->second.entries.push_back(entry);
    }
    const bool collides = positions.size() < whole.entries.size();
    if (mark == marks || (!collides && grids.size() == 1)) {
        all.push_back(whole);
    } else if (parts.size() == 1 || (!collides && mark + 1 < marks)) {
        add_split(whole, mark + 1, all);
    } else {
        for_each(parts, [&](auto& part) { add_split(part.second, mark + 1, all); });
    }
}

std::vector<Parameter> parameters_in(const GribIndex& index) {
    std::vector<Parameter> wholes;
    for (std::size_t number = 0; number < index.messages.size(); ++number) {
        Message message(index.messages[number], index.file);
        std::string name = message.text("shortName");
        if (name.empty()) {
            name = fmt::format(
                "p{}_{}_{}", message.text("discipline"), message.text("parameterCategory"),
                message.text("parameterNumber") + message.text("indicatorOfParameter"));
        }
        const std::string step = message.text("stepType");
        const std::string kind =
            position_coordinate(message, 2).name + (step == "instant" ? "" : '_' + step);
        Parameter* found =
            find_in(wholes, true, [&](auto& one) { return one.name == name && one.kind == kind; });
        found = found != nullptr ? found : &wholes.emplace_back(Parameter{name, kind});
        found->entries.push_back(entry_of(message, number));
    }
    std::vector<Parameter> all;
    for_each(wholes, [&](const Parameter& whole) { add_split(whole, 0, all); });
    return all;
}

/// Without its dimensions. The attributes are CF's, and those that cfgrib gives.
Variable variable_for(const Parameter& parameter, const Message& first) {
    static const std::map<std::string, std::string> statistics{
        {"avg", "mean"}, {"accum", "sum"}, {"max", "maximum"}, {"min", "minimum"}};
    Variable variable{.name = parameter.name, .units = first.text("units")};
    auto& attributes = variable.attributes;
    const std::string step = first.text("stepType");
    const std::string level = position_coordinate(first, 2).name;
    attributes = {{"units", variable.units},
                  {"long_name", first.text("name")},
                  {"standard_name", first.text("cfName")},
                  {"GRIB_shortName", parameter.name},
                  {"GRIB_typeOfLevel", level},
                  {"GRIB_gridType", first.text("gridType")}};
    if (step != "instant") {
        attributes["cell_methods"] =
            "time: " + (statistics.contains(step) ? statistics.at(step) : step);
        variable.purpose = Purpose::ancillary;
    }
    if (is_like(parameter.name, "z gh orog") &&
        (level == "surface" || (level == "hybrid" && parameter.name == "z"))) {
        variable.purpose = Purpose::ancillary;
        if (level == "surface" || parameter.entries.back().position[2] == 1) {
            attributes["standard_name"] =
                parameter.name == "z" ? "surface_geopotential" : "surface_altitude";
        }
    }
    std::erase_if(attributes, [](auto& attribute) { return attribute.second.empty(); });
    // Complex packing keeps the longest waves as float32.
    variable.storage = variable.spectral() ? Storage::float32 : Storage::float64;
    return variable;
}

class GribReader : public Reader {
  public:
    explicit GribReader(const Path& path)
        : index_(std::make_shared<GribIndex>(GribIndex{path.string(), read_messages(path)})) {
        const std::vector<Parameter> all = parameters_in(*index_);
        for (const Parameter& parameter : all) {
            const bool shared = std::ranges::count(all, parameter.name, &Parameter::name) > 1;
            add(parameter, parameter.name + (shared ? '_' + parameter.kind : ""));
        }
        find_constants(variables_);
    }

    Values read(std::size_t index, const Slice& slice) override {
        const Variable& variable = variables_[index];
        if (const auto made = made_.find(variable.name); made != made_.end()) {
            return slice.of(*made->second);
        }
        const Shape numbers = index_->numbers_of(variable.name, slice);
        const std::size_t size = checked_size(slice.of(variable).shape, index_->file);
        Values values = room_for(size);
        for (const std::size_t number : numbers) {
            append(values, Message(index_->messages[number], index_->file).values());
        }
        require(values.size() == size, "{}: '{}' has {} values for {} points", index_->file,
                variable.name, values.size(), size);
        return values;
    }

    [[nodiscard]] std::shared_ptr<Writer> writer(Layout layout) const override {
        return copy_grib(index_, layout);
    }

  private:
    void add(const Parameter& parameter, const std::string& own_name) {
        const Entry& entry = parameter.entries[0];
        const Message first(index_->messages[entry.number], index_->file);
        Variable variable = variable_for(parameter, first);
        variable.name = own_name;
        Shape places(parameter.entries.size());
        for (std::size_t axis = 0; axis < 3; ++axis) {
            const Values along = add_position(parameter, first, axis, variable);
            for (std::size_t at = 0; at < places.size(); ++at) {
                const double own = parameter.entries[at].position.at(axis);
                places[at] = places[at] * along.size() + *index_of(along, own);
            }
        }
        MessageTable& table = index_->tables[own_name] = {variable};
        Field steps{variable, Values(checked_size(variable.shape, index_->file))};
        for (std::size_t at = 0; at < places.size(); ++at) {
            table.numbers.emplace(places[at], parameter.entries[at].number);
            steps.values[places[at]] = parameter.entries[at].step;
        }
        variable.steps = std::make_shared<Field>(std::move(steps));
        const auto [known, fresh] = grids_.try_emplace(entry.marks.back());
        const Variable& grid = fresh ? known->second = grid_of(first) : known->second;
        append(variable.shape, grid.shape);
        append(variable.dimensions, grid.dimensions);
        append(variable.coordinates, grid.coordinates);
        variables_.push_back(variable);
    }

    /// The time is always a dimension. A single member is none, and a single level off the
    /// model's own is a scalar coordinate. Returns the values along this entry of the position.
    Values add_position(const Parameter& parameter, const Message& first, std::size_t entry,
                        Variable& variable) {
        std::set<double> distinct;
        for (const Entry& message : parameter.entries) {
            distinct.insert(message.position.at(entry));
        }
        Field axis{position_coordinate(first, entry), {distinct.begin(), distinct.end()}};
        const bool scalar =
            distinct.size() == 1 && (!is_like(axis.about.name, "time isobaric* hybrid sigma") ||
                                     (entry == 2 && parameter.name == "lnsp"));
        const bool unnumbered = axis.values[0] == 0 && axis.about.units.empty(); // As the surface.
        if (scalar && (entry == 0 || unnumbered || parameter.name == "lnsp")) {
            return axis.values;
        }
        axis.about.name += scalar ? "_level" : "";
        // Variables on different levels of one type need different dimensions.
        const std::string stem = axis.about.name;
        for (int copy = 2;
             made_.contains(axis.about.name) && made_[axis.about.name]->values != axis.values;
             ++copy) {
            axis.about.name = stem + std::to_string(copy);
        }
        if (!scalar) {
            axis.about.shape = {axis.values.size()};
            axis.about.dimensions = {axis.about.name};
        }
        for (const Field& field :
             entry == 2 ? hybrid_coefficients(first, axis) : std::vector<Field>{}) {
            axis.about.attributes["formula_terms"] =
                fmt::format("ap: {0}_ap b: {0}_b ps: sp", axis.about.name);
            keep(field);
        }
        append(variable.shape, axis.about.shape);
        append(variable.dimensions, axis.about.dimensions);
        variable.coordinates.push_back(keep(axis));
        return axis.values;
    }

    std::shared_ptr<const Field> keep(const Field& field) {
        const auto [kept, fresh] =
            made_.try_emplace(field.about.name, std::make_shared<Field>(field));
        if (fresh) {
            variables_.push_back(field.about);
        }
        return kept->second;
    }

    std::shared_ptr<GribIndex> index_;
    std::map<std::string, Variable> grids_;
    std::map<std::string, std::shared_ptr<const Field>> made_; ///< Those that are not messages.
};

} // namespace

std::unique_ptr<Reader> open_grib(const Path& path, const std::optional<Expected>& /*expected*/) {
    return std::make_unique<GribReader>(path);
}

} // namespace wingbeat::io
