// A state on disk, and how files like it are written.
#pragma once

#include "fields/state.hpp"
#include "formats/format.hpp"

namespace wingbeat::io {

/// A state may lie in several files, or in a directory of them. Each state that is then written
/// is a directory, with the same file names in it.
class StateFile : public State {
  public:
    StateFile(const std::vector<Path>& paths, const Selection& selection);
    explicit StateFile(const Path& path, const Names& variables = {})
        : StateFile(std::vector{path}, Selection{variables}) {}

    /// A state that is in no file yet. `extension` names its format where a path does not.
    explicit StateFile(Dataset data, const std::string& extension = ".txt")
        : State(std::move(data)), fallback_(format_named_by("state" + extension)) {}

    [[nodiscard]] std::vector<Path> paths() const {
        return mapped(parts(), [](const Part& part) { return Path(part.source->name); });
    }
    /// For files like this one. Empty if they are directories.
    [[nodiscard]] std::string extension() const;

    /// With this state's format, layout, types and other variables. What passes through is
    /// prepared at the first call, so later ones cost about a copy of the file.
    void write_state(const Path& path, std::span<const double> values) const;
    /// One increment laid out like the state, with 0 at missing entries.
    void write_increment(const Path& path, std::span<const double> values) const;
    /// Throws now if this many states would not fit in `directory`.
    void check_states(const Path& directory, std::size_t count) const;

    /// These two write the format that the extension names, or else the state's, and the file
    /// appears whole or not at all.
    void save_state(const Path& path, std::span<const double> values) const;
    /// A perturbation file. Missing entries of `values` are overwritten.
    void write_increments(const Path& path, std::span<double> values) const;
    /// Throws now if write_increments would fail for its format, its size or the free disk.
    void check_increments(const Path& path, std::size_t count) const;

  private:
    /// Of one file. Null if it holds no part of the state, and is only copied.
    struct Output {
        std::shared_ptr<Writer> writer{};
        std::size_t size = 0;
    };

    void write_parts(const std::vector<Output>& outputs, const Path& path, Content content,
                     std::span<const double> values) const;
    [[nodiscard]] std::shared_ptr<Writer> writer_for(const Path& path) const;

    std::vector<Output> perturbed_;    ///< For the time that is perturbed.
    std::vector<Output> inputs_;       ///< For all that the model gets, if that is more.
    const Format* fallback_ = nullptr; ///< NetCDF if null.
};

} // namespace wingbeat::io
