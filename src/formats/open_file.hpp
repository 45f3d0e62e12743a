#pragma once

#include "formats/format.hpp"

namespace wingbeat::io {

struct OpenFile {
    Path path;
    const Format* format;
    std::unique_ptr<Reader> reader;

    explicit OpenFile(Path file, const std::optional<Expected>& expected = {});

    [[nodiscard]] const std::vector<Variable>& variables() const { return reader->variables(); }
    /// What this file calls `variable`, whose name may begin with a file's stem. May be null.
    [[nodiscard]] const Variable* own(const Variable& variable) const;
    /// `variable` is one of variables().
    [[nodiscard]] Field read(const Variable& variable, const std::optional<Slice>& slice) const;
};

/// A directory stands for its files, but for hidden ones, with numbers in their names in order.
std::vector<Path> files_in(const std::vector<Path>& paths);

std::vector<OpenFile> open_all(const std::vector<Path>& paths,
                               const std::optional<Expected>& expected = {});

/// Such as "a.nc has no variable 'v'; it has t, u".
[[noreturn]] void reject_missing(const std::vector<OpenFile>& files, const std::string& name,
                                 const std::string& advice = "");

} // namespace wingbeat::io
