// Where variables come from: a file, or a caller's arrays.
#pragma once

#include "fields/dataset.hpp"

namespace wingbeat::fields {

class Source {
  public:
    virtual ~Source() = default;

    std::string name;    ///< For messages: a path, or a word such as "weights".
    bool named = true;   ///< False for a plain array: one variable, without dimension names.
    bool masked = false; ///< NaN is a fill value in this plain array, as in any named variable.

    [[nodiscard]] const Variables& variables() const { return variables_; }
    /// Of variables()[index], unpacked, with NaN for missing values.
    virtual Values read(std::size_t index, const Slice& slice) = 0;
    /// Gives up its file descriptor, if it has one. It can still be read, more slowly.
    virtual void close() {}

    /// Of its name, as a file's.
    [[nodiscard]] std::string stem() const;
    /// What this source calls `variable`, whose name may begin with a stem. May be null.
    [[nodiscard]] const Variable* own(const Variable& variable) const;
    /// `variable` is one of variables().
    [[nodiscard]] Field field(const Variable& variable, const Slice& slice = {});

  protected:
    /// Once variables_ have their names, shapes, dimensions, units and attributes, this finds their
    /// purposes and gives each its coordinates. `known` lists some that are known as such.
    void classify(const std::string& known = "");

    Variables variables_;
};

using Sources = std::vector<std::shared_ptr<Source>>;

/// Tells the fields from what describes the grid. The coordinates must be known.
void find_constants(Variables& variables);

/// Fields in memory, coordinates among them, which are classified as a file's are. A single one
/// without dimension names is a plain array.
std::shared_ptr<Source> in_memory(std::string name, std::vector<Field> fields,
                                  const std::string& coordinates = "");

/// Such as "a.nc has no variable 'v'; it has t, u".
[[noreturn]] void reject_missing(const Sources& sources, const std::string& name,
                                 const std::string& advice = "");

} // namespace wingbeat::fields
