// Which part of some files is the state.
#pragma once

#include "formats/open_file.hpp"

namespace wingbeat::io {

/// The variables of each file, under the names that they have in a state made of all the files.
std::vector<std::vector<Variable>> catalogues_of(const std::vector<OpenFile>& files);

/// Of each file, those that are named or, if none is, those that look like a model's state.
std::vector<std::vector<Variable>> chosen_variables(const std::vector<OpenFile>& files,
                                                    const Names& names);

/// `record` counts from 0, or back from -1. Nothing if the variables have no times to choose from.
std::optional<Slice> chosen_record(const Path& path, const std::vector<Variable>& variables,
                                   long record);

/// A mark such as -9999 or 1e36, far beyond all other values, that no attribute declares.
std::optional<double> undeclared_fill(std::span<const double> values);

} // namespace wingbeat::io
