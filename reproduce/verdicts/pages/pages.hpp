// The generated pages: templates in which every number is a placeholder.
#pragma once

#include "verdicts/claims/claims.hpp"

namespace wingbeat::reproduce {

/// Placeholder -> text.
using Parts = std::map<std::string, std::string>;

Parts paper_parts(const Tables& tables);

/// A file beyond/NAME_page.cpp adds its parts by `const AddedParts NAME_page(function);`.
using PartMaker = Parts (*)(const Tables& tables);
std::vector<PartMaker>& part_makers();
struct AddedParts {
    explicit AddedParts(PartMaker make) { part_makers().push_back(make); }
};

/// Replaces each of these, and throws on one that names nothing. ROWS is KEY=VALUE,... and may be
/// left out of a table or a grid, like a table's COLUMNS.
///
///     {PART}
///     {NAME:COLUMN:ROWS}                      one field of the table NAME
///     {settings:NAME}                         its provenance_line
///     {table:NAME:COLUMNS:ROWS}
///     {grid:NAME:COLUMNS:ACROSS:CELL:ROWS}    see as_grid; CELL is COLUMN or COLUMN,ITS_ERROR
std::string filled(const std::string& text, const Parts& parts, const Tables& tables);

/// A list of links to the second-level headings.
std::string contents_of(const std::string& markdown);

/// The settings of a table, and its largest standard error.
std::string provenance_line(const Table& table);

} // namespace wingbeat::reproduce
