#include "fields/source.hpp"

#include <filesystem>
#include <fmt/ranges.h>

namespace wingbeat::fields {
namespace {

class Arrays : public Source {
  public:
    Arrays(std::vector<Field> arrays, const std::string& coordinates) : arrays_(std::move(arrays)) {
        for (const Field& array : arrays_) {
            require(array.values.size() == array.about.size(),
                    "'{}' has {} values for the shape {}", array.about.name, array.values.size(),
                    describe(array.about.shape));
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
    return find_in(variables_, variable.name.substr(prefixed ? variable.file.size() + 1 : 0),
                   &Variable::name);
}

Field Source::field(const Variable& variable, const Slice& slice) {
    return {slice.of(variable),
            read(static_cast<std::size_t>(&variable - variables_.data()), slice)};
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
        for_each(source->variables(), [&](const Variable& one) { add_once(names, one.name); });
    }
    reject("{}{} has no variable '{}'; it has {}{}", sources.front()->name,
           sources.size() > 1 ? ", with the files beside it," : "", name, fmt::join(names, ", "),
           advice);
}

} // namespace wingbeat::fields
