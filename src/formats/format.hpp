// What a file format must offer. To add one, implement it in a folder here and add a line to the
// table in format.cpp.
#pragma once

#include "fields/source.hpp"
#include "formats/whole_file.hpp"

namespace wingbeat::io {

using namespace fields;

enum class Content {
    state,
    increment, ///< One, laid out like the state.
    members,   ///< A perturbation file: any number of increments in a row, as float64.
};

/// The part of a file that is replaced. The variables have the shapes of one record.
struct Layout {
    Variables variables{};
    Slice record{};

    [[nodiscard]] std::size_t size() const { return size_of(joint_shape(variables)); }
};

class Writer {
  public:
    virtual ~Writer() = default;

    /// NaN stands for a missing value.
    virtual void write(const Path& path, Content content, std::span<const double> values) = 0;

    /// Throws if a perturbation file is beyond the format. May leave a file at `trial`. Returns the
    /// bytes that it would take beside its values.
    virtual double rehearse(const Path& /*trial*/, std::size_t /*members*/) { return 0; }
};

struct Format;

class Reader : public Source {
  public:
    const Format* format = nullptr; ///< Null for a file that can only be copied.

    /// Writes files like this one, and may outlive the reader.
    [[nodiscard]] virtual std::shared_ptr<Writer> writer(Layout layout) const = 0;
};

/// What a file that goes with a known state should hold, for formats that cannot say it themselves.
struct Expected {
    Shape shape{};
    Axis stack = Axis::other; ///< Along which there may be several: time or member.
};

using Recognise = bool(std::string_view first_bytes);
/// With nothing expected, the file is the state itself, and is read more strictly.
using Open = std::unique_ptr<Reader>(const Path&, const std::optional<Expected>&);
/// For a state that has another format. A format without names gets one variable, and keeps its
/// attribute `variables` if it can.
using Create = std::shared_ptr<Writer>(const Variables&);

struct Format {
    std::string name;
    Names extensions;
    bool named; ///< Whether it has variables, dimensions and fill values.
    Recognise* recognises;
    Open* open;
    Create* create; ///< Null if the format cannot do that.
};

/// By the first bytes of an existing file.
const Format& format_of(const Path& path);

/// By the extension. Null if that is not a known one.
const Format* format_named_by(const Path& path);

/// Whether a file of this name has variables, or `otherwise` if its extension does not tell.
inline bool keeps_names(const Path& path, bool otherwise = true) {
    return format_named_by(path) != nullptr ? format_named_by(path)->named : otherwise;
}

/// A directory stands for its files, but for hidden ones, with numbers in their names in order.
std::vector<Path> files_in(const std::vector<Path>& paths);

/// Each source is a Reader. A file of no known format, such as a log or a namelist, is one without
/// variables if it lies beside files with names, or if the caller can `spare` some.
Sources open_all(const std::vector<Path>& paths, const std::optional<Expected>& expected = {},
                 bool spare = false);

} // namespace wingbeat::io
