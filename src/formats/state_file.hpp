// A state on disk, and the files that go with it: forecasts, weights and increments.
#pragma once

#include "formats/npy/npy.hpp"
#include "formats/text/text.hpp"

namespace wingbeat::io {

class StateFile {
  public:
    /// No `variables` means those of a NetCDF file that look like a model's state.
    explicit StateFile(Path path, const Names& variables = {});

    /// A state that is in no file yet.
    explicit StateFile(Dataset data) : data_(std::move(data)) {}

    [[nodiscard]] const Path& path() const { return path_; }
    [[nodiscard]] Format format() const { return format_; }
    [[nodiscard]] const Dataset& data() const { return data_; }
    [[nodiscard]] std::size_t size() const { return data_.values.size(); }

    /// A fill value, which is neither perturbed nor measured.
    [[nodiscard]] bool missing(std::size_t entry) const;

    /// As one array: the variable's shape, a stack of equal variables, or else flat.
    [[nodiscard]] Shape shape() const;

    /// The entries of a variable or, in an array, of an index along the first axis.
    [[nodiscard]] std::pair<std::size_t, std::size_t> range_of(const std::string& name) const;

    /// For files like this one.
    [[nodiscard]] std::string extension() const;

    /// The format that the extension names, or else this state's.
    [[nodiscard]] Format format_for(const Path& path) const;

    /// Another state of the same shape, such as a forecast.
    [[nodiscard]] Values read_state(const Path& path) const;
    /// One per entry. The file's weights are repeated along the dimensions that they lack.
    [[nodiscard]] Values read_weights(const Path& path) const;
    /// One or more increments in a row. A fill value reads as 0.
    [[nodiscard]] Values read_increments(const Path& path) const;

    /// In this state's own format, that is with its layout, types and metadata.
    void write_state(const Path& path, Format format, std::span<const double> values) const;
    /// Appears whole or not at all. Missing entries of `values` are overwritten.
    void write_increments(const Path& path, std::span<double> values) const;

  private:
    [[nodiscard]] Values arranged(const Dataset& other, const Path& path, bool repeat) const;
    [[nodiscard]] Values netcdf_increments(const Path& path) const;

    Path path_;
    Format format_ = Format::npy;
    Dataset data_;
    NpyStyle npy_style_;
    TextStyle text_style_;
};

} // namespace wingbeat::io
