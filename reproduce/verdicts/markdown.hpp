// Tables as Markdown.
#pragma once

#include "common/table.hpp"

namespace wingbeat::reproduce {

/// Every row and column. Fractions are rounded to three decimals.
std::string as_markdown(const Table& table);

/// One line per combination of the columns `down`, and one column per value of `across`.
std::string as_grid(const Table& table, const std::vector<std::string>& down,
                    const std::string& across, const std::function<std::string(const Row&)>& cell);

} // namespace wingbeat::reproduce
