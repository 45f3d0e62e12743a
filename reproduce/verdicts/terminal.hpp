// What `make paper` ends with.
#pragma once

#include "verdicts/claims/claims.hpp"

namespace wingbeat::reproduce {

/// Tables 1 to 3 as plain text, ours beside the printed ones.
std::string tables_beside_the_paper(const Tables& tables);

/// One sentence that counts the claims by verdict.
std::string claims_in_short(const Table& claims);

} // namespace wingbeat::reproduce
