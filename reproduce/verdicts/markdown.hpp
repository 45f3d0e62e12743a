// Tables as Markdown.
#pragma once

#include "common/table.hpp"

#include <optional>

namespace wingbeat::reproduce {

/// The field, with a long fraction rounded to three decimals.
std::string rounded(const Row& row, const std::string& column);

/// Every row and column.
std::string as_markdown(const Table& table);

/// One line per combination of the columns `down`, and one column per value of `across`, headed by
/// `prefix` (by default the name of `across`) and that value.
std::string as_grid(const Table& table, const std::vector<std::string>& down,
                    const std::string& across, const std::function<std::string(const Row&)>& cell,
                    const std::optional<std::string>& prefix = {});

} // namespace wingbeat::reproduce
