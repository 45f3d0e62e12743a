#pragma once

#include "wingbeat/methods/learned/recorder.hpp"
#include "wingbeat/methods/methods.hpp"

namespace wingbeat::internal {

/// Method::learned, for a caller that can move on. If there is no linearisation, `why_not` says
/// why. The advice is for the case that a weaker method takes over, and is empty without enough
/// records.
struct Attempt {
    std::unique_ptr<Linearisation> linear{};
    std::string why_not{};
    std::string advice{};
};
Attempt try_learning(Search& search, const std::shared_ptr<Recorder>& recorder);

/// Whether the options ask for what only this method does.
inline bool asks_for_dynamics(const Options& options) {
    return options.save_dynamics || !options.dynamics.empty();
}

/// Method::automatic, with other constants or without some parts.
Proposal by_best_method(Search& search, const Tuning& tuning);

} // namespace wingbeat::internal
