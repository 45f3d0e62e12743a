// What goes to standard output. Each command adds its own results.
#pragma once

#include "cli/search/option_group.hpp"

#include <nlohmann/json_fwd.hpp>

namespace wingbeat::cli {

using Json = nlohmann::ordered_json;

/// The variables, the method and the forecasts spent; with --verbose also the reasons and checks.
void print_search(const Job& job, const Result& result);
void print_growth(const Result& result);
/// Each variable's part in the first perturbation.
void print_sizes(const Job& job, const Result& result, const std::string& heading);

/// All of the above, for --json.
Json json_of(const Job& job, const Result& result);
void print_json(const Json& object);

} // namespace wingbeat::cli
