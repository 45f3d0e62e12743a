// The generated pages: templates in which every number is a placeholder.
#pragma once

#include "verdicts/claims/claims.hpp"

namespace wingbeat::reproduce {

/// Placeholder -> text.
using Parts = std::map<std::string, std::string>;

Parts paper_parts(const Tables& tables);
Parts beyond_parts(const Tables& tables);
Parts ensemble_parts(const Tables& tables);

/// Replaces {PART}, {table:NAME} and {NAME:COLUMN:KEY=VALUE,...}, which is one field of a table.
/// Throws on a placeholder that names nothing.
std::string filled(const std::string& text, const Parts& parts, const Tables& tables);

/// The settings of a table, and its largest standard error.
std::string provenance_line(const Table& table);

} // namespace wingbeat::reproduce
