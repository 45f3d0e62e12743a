// A state on disk, and how files like it are written. companions.hpp reads those that go with it.
#pragma once

#include "formats/open_file.hpp"

namespace wingbeat::io {

struct Selection {
    Names variables{};            ///< None means those that look like a model's state.
    std::optional<long> record{}; ///< Of several times: from 0, or back from -1.
    /// From a variable's name in the state to its name in the model's output.
    std::map<std::string, std::string> output_names{};
};

/// A state may lie in several files, or in a directory of them. Each state that is then written
/// is a directory, with the same file names in it. A variable that is in several of the files has
/// its file's stem before its name, as in "tile1/t".
class StateFile {
  public:
    StateFile(const std::vector<Path>& paths, Selection selection);
    explicit StateFile(const Path& path, const Names& variables = {})
        : StateFile(std::vector{path}, Selection{variables}) {}

    /// A state that is in no file yet. `extension` names its format where a path does not.
    explicit StateFile(Dataset data, const std::string& extension = ".txt")
        : data_(std::move(data)), fallback_(format_named_by("state" + extension)) {}

    /// The first of paths().
    [[nodiscard]] Path path() const { return parts_.empty() ? Path() : parts_.front().path; }
    [[nodiscard]] std::vector<Path> paths() const;
    [[nodiscard]] const Selection& selection() const { return selection_; }
    [[nodiscard]] const Dataset& data() const { return data_; }
    [[nodiscard]] std::size_t size() const { return data_.values.size(); }
    [[nodiscard]] Shape shape() const { return joint_shape(data_.variables); }
    /// Whether it has variables with names and dimensions, as a plain array has not.
    [[nodiscard]] bool named() const { return parts_.size() != 1 || parts_.front().format->named; }
    /// What the user should know about how it was read.
    [[nodiscard]] const Names& warnings() const { return warnings_; }

    /// A fill value, which is neither perturbed nor measured.
    [[nodiscard]] bool missing(std::size_t entry) const;

    /// The entries of a variable or, in an array, of an index along the first axis.
    [[nodiscard]] std::pair<std::size_t, std::size_t> range_of(const std::string& name) const;

    /// Every variable of the files, perturbed or not.
    [[nodiscard]] const std::vector<Variable>& catalogue() const { return catalogue_; }
    /// One of them at the state's record. The name is looked up from the group of `beside`.
    [[nodiscard]] std::optional<Field> field(const std::string& name,
                                             const Variable& beside = {}) const;

    /// For files like this one. Empty if they are directories.
    [[nodiscard]] std::string extension() const;

    /// With this state's format, layout, types and other variables. What passes through is
    /// prepared at the first call, so later ones cost about a copy of the file.
    void write_state(const Path& path, std::span<const double> values) const;
    /// One increment laid out like the state, with 0 at missing entries.
    void write_increment(const Path& path, std::span<const double> values) const;

    /// These two write the format that the extension names, or else the state's, and the file
    /// appears whole or not at all.
    void save_state(const Path& path, std::span<const double> values) const;
    /// A perturbation file. Missing entries of `values` are overwritten.
    void write_increments(const Path& path, std::span<double> values) const;
    /// Throws now if write_increments would fail for its format, its size or the free disk.
    void check_increments(const Path& path, std::size_t count) const;

  private:
    struct Part {
        Path path;
        const Format* format;
        std::optional<Slice> record{};
        std::size_t size = 0;             ///< Of the state's values that it holds.
        std::shared_ptr<Writer> writer{}; ///< Null if it holds none, and is only copied.
    };

    void read_part(const OpenFile& file, const std::vector<Variable>& chosen);
    void write_parts(const Path& path, Content content, std::span<const double> values) const;
    [[nodiscard]] std::shared_ptr<Writer> writer_for(const Path& path) const;

    Selection selection_;
    std::vector<Part> parts_;
    std::vector<Variable> catalogue_;
    Dataset data_;
    Names warnings_;
    const Format* fallback_ = nullptr; ///< NetCDF if null.
};

/// The variables of `state` that a perturbation file is for. None if it does not tell.
Names perturbed_variables(const std::vector<Path>& state, const Path& perturbations);

} // namespace wingbeat::io
