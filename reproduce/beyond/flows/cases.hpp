// Every flow that `learned` is measured on: those of flow.hpp, and the built-in models.
#pragma once

#include "wingbeat/wingbeat.hpp"

namespace wingbeat::reproduce {

/// The problem on day 0, 1, ..., with records and the exact adjoint. It must outlive them.
using Days = std::function<Problem(std::size_t day)>;

struct FlowCase {
    std::string name;
    std::size_t runs;
    double goal; ///< As a share of the best log growth.
    std::function<Days()> set_up;
};

/// The cheapest come first.
std::vector<FlowCase> flow_cases();

} // namespace wingbeat::reproduce
