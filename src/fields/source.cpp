#include "fields/source.hpp"

#include "fields/purposes.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <filesystem>
#include <fmt/ranges.h>

namespace wingbeat::fields {
namespace {

class Arrays : public Source {
  public:
    Arrays(std::vector<Field> arrays, const std::string& coordinates) : arrays_(std::move(arrays)) {
        for (const Field& array : arrays_) {
            internal::require(array.values.size() == array.about.size(),
                              "'{}' has {} values for the shape {}", array.about.name,
                              array.values.size(), describe(array.about.shape));
            variables_.push_back(array.about);
        }
        named = arrays_.size() != 1 || !arrays_[0].about.dimensions.empty();
        classify(coordinates);
    }

    Values read(std::size_t index, const Slice& slice) override { return slice.of(arrays_[index]); }

  private:
    std::vector<Field> arrays_;
};

} // namespace

std::string Source::stem() const { return std::filesystem::path(name).stem(); }

const Variable* Source::own(const Variable& variable) const {
    if (!named) {
        return variables_.empty() ? nullptr : variables_.data();
    }
    const bool prefixed = !variable.file.empty() && variable.name != variable.file;
    const std::string plain = variable.name.substr(prefixed ? variable.file.size() + 1 : 0);
    const auto found = std::ranges::find(variables_, plain, &Variable::name);
    return found == variables_.end() ? nullptr : &*found;
}

Field Source::field(const Variable& variable, const Slice& slice) {
    return {slice.of(variable),
            read(static_cast<std::size_t>(&variable - variables_.data()), slice)};
}

void Source::classify(const std::string& coordinates) {
    find_coordinates(
        variables_, [&](std::size_t index) { return read(index, {}); }, coordinates);
    find_constants(variables_);
}

std::shared_ptr<Source> in_memory(std::string name, std::vector<Field> fields,
                                  const std::string& coordinates) {
    auto source = std::make_shared<Arrays>(std::move(fields), coordinates);
    source->name = std::move(name);
    return source;
}

void reject_missing(const Sources& sources, const std::string& name, const std::string& advice) {
    Names names;
    for (const auto& source : sources) {
        for (const Variable& variable : source->variables()) {
            if (std::ranges::count(names, variable.name) == 0) {
                names.push_back(variable.name);
            }
        }
    }
    internal::reject("{}{} has no variable '{}'; it has {}{}", sources.front()->name,
                     sources.size() > 1 ? ", with the files beside it," : "", name,
                     fmt::join(names, ", "), advice);
}

} // namespace wingbeat::fields
