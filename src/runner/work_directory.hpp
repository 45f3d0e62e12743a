// Where forecasts are kept, so that the same command can resume. docs/programs.md gives the format.
#pragma once

#include "formats/format.hpp"

namespace wingbeat::io {

/// Sixteen hexadecimal digits. Stored names depend on it, so it must never change.
std::string fingerprint(std::span<const double> values);
std::string fingerprint(const Path& file);

class WorkDirectory {
  public:
    /// Whatever the forecasts depend on, by the name that the user knows it by. An empty value
    /// equals none, so a directory outlasts the arrival of new options.
    using Inputs = std::map<std::string, std::string>;

    /// Creates the directory, or checks that it was made from the same inputs. Locks it.
    WorkDirectory(const Path& path, const Inputs& inputs);

    static Path forecasts(const Path& path) { return path / "forecasts"; }
    static Path adjoints(const Path& path) { return path / "adjoints"; }
    static Path runs(const Path& path) { return path / "runs"; }

  private:
    Descriptor lock_;
};

} // namespace wingbeat::io
