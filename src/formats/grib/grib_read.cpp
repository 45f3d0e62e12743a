#include "formats/grib/grib.hpp"

#include "formats/grib/grib_axes.hpp"
#include "formats/purposes.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace wingbeat::io {
namespace {

/// The messages of one parameter on one type of level.
struct Parameter {
    std::string name;
    std::string kind; ///< What tells it from others of that name.
    std::multimap<std::array<double, 3>, std::size_t> messages{};
    std::set<std::string> grids{};
};

std::vector<Parameter> parameters_in(const GribIndex& index) {
    std::vector<Parameter> all;
    for (std::size_t number = 0; number < index.messages.size(); ++number) {
        const Message message(index.messages[number], index.file);
        std::string name = message.text("shortName");
        if (name.empty()) {
            name = fmt::format(
                "p{}_{}_{}", message.text("discipline"), message.text("parameterCategory"),
                message.text("parameterNumber") + message.text("indicatorOfParameter"));
        }
        const std::string step = message.text("stepType");
        const std::string kind =
            position_coordinate(message, 2).name + (step == "instant" ? "" : '_' + step);
        auto found = std::ranges::find_if(
            all, [&](auto& one) { return one.name == name && one.kind == kind; });
        found = found != all.end() ? found : all.insert(found, {name, kind});
        found->messages.emplace(position_of(message), number);
        found->grids.insert(message.text("md5GridSection"));
    }
    return all;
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

    Values read(std::size_t index, const std::optional<Slice>& slice) override {
        const Variable& variable = variables_[index];
        if (const auto made = made_.find(variable.name); made != made_.end()) {
            return slice ? slice->of(*made->second) : made->second->values;
        }
        const auto places = index_->places.find(variable.name);
        internal::require(
            places != index_->places.end(),
            "{}: '{}' does not have exactly one message, on one grid, for each of its "
            "members, times and levels",
            index_->file, variable.name);
        Values values;
        const std::size_t size =
            checked_size((slice ? slice->of(variable) : variable).shape, index_->file);
        values.reserve(size);
        for (const double number : slice ? slice->of(places->second) : places->second.values) {
            const Values part =
                Message(index_->messages[static_cast<std::size_t>(number)], index_->file).values();
            values.insert(values.end(), part.begin(), part.end());
        }
        internal::require(values.size() == size, "{}: '{}' has {} values for {} points",
                          index_->file, variable.name, values.size(), size);
        return values;
    }

    [[nodiscard]] std::shared_ptr<Writer> writer(Layout layout) const override {
        return copy_grib(index_, layout);
    }

  private:
    void add(const Parameter& parameter, const std::string& name) {
        const Message first(index_->messages[parameter.messages.begin()->second], index_->file);
        Variable variable{.name = name, .units = first.text("units")};
        for (const auto& [attribute, key] :
             {std::pair("units", "units"), std::pair("long_name", "name"),
              std::pair("standard_name", "cfName")}) {
            if (const std::string text = first.text(key); !text.empty()) {
                variable.attributes[attribute] = text;
            }
        }
        // Complex packing keeps the longest waves as float32.
        variable.storage = first.text("gridType") == "sh" ? Storage::float32 : Storage::float64;
        if (first.text("packingType") != "grid_ieee" && first.number("bitsPerValue") > 0) {
            variable.step = std::exp2(first.number("binaryScaleFactor").value_or(0)) /
                            std::pow(10, first.number("decimalScaleFactor").value_or(0));
        }
        const bool orography = parameter.name == "z" && is_like(parameter.kind, "surface hybrid");
        variable.purpose =
            first.text("stepType") != "instant" || orography ? Purpose::ancillary : Purpose::field;
        for (std::size_t entry = 0; entry < 3; ++entry) {
            add_position(parameter, first, entry, variable);
        }
        Field places{variable};
        for (auto at = parameter.messages.begin(); at != parameter.messages.end();
             at = parameter.messages.upper_bound(at->first)) {
            places.values.push_back(static_cast<double>(at->second));
        }
        if (places.values.size() == variable.size() &&
            parameter.messages.size() == variable.size() && parameter.grids.size() == 1) {
            index_->places[name] = places;
        }
        const auto [known, fresh] = grids_.try_emplace(*parameter.grids.begin());
        const Variable& grid = fresh ? known->second = grid_of(first) : known->second;
        variable.shape.insert(variable.shape.end(), grid.shape.begin(), grid.shape.end());
        variable.dimensions.insert(variable.dimensions.end(), grid.dimensions.begin(),
                                   grid.dimensions.end());
        variable.coordinates.insert(variable.coordinates.end(), grid.coordinates.begin(),
                                    grid.coordinates.end());
        variables_.push_back(variable);
    }

    /// The time is always a dimension; a single member is none, nor is a surface.
    void add_position(const Parameter& parameter, const Message& first, std::size_t entry,
                      Variable& variable) {
        std::set<double> distinct;
        for (const auto& message : parameter.messages) {
            distinct.insert(message.first.at(entry));
        }
        Field axis{position_coordinate(first, entry), {distinct.begin(), distinct.end()}};
        const bool aloft =
            is_like(axis.about.name, "time isobaric* hybrid sigma") && parameter.name != "lnsp";
        if (distinct.size() == 1 && !aloft) {
            return;
        }
        // Variables on different levels of one type need different dimensions.
        const std::string stem = axis.about.name;
        for (int copy = 2;
             made_.contains(axis.about.name) && made_[axis.about.name]->values != axis.values;
             ++copy) {
            axis.about.name = stem + std::to_string(copy);
        }
        axis.about.shape = {axis.values.size()};
        axis.about.dimensions = {axis.about.name};
        for (const Field& field :
             entry == 2 ? hybrid_coefficients(first, axis) : std::vector<Field>{}) {
            axis.about.attributes["formula_terms"] =
                fmt::format("ap: {0}_ap b: {0}_b ps: sp", axis.about.name);
            keep(field);
        }
        variable.shape.push_back(axis.values.size());
        variable.dimensions.push_back(axis.about.name);
        variable.coordinates.push_back(keep(axis));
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
