// The forecasts that the learned method trains on. Their directions are random, and their
// amplitude is ours to choose: the user's, unless the model's floor would drown them.
#pragma once

#include "wingbeat/methods/learned/records.hpp"

namespace wingbeat::internal {

class Training {
  public:
    Training(Search& search, Records& records) : search_(search), records_(records) {}

    void add(std::size_t count);

    /// Whether the first two responses have more in common than chance would give them.
    [[nodiscard]] bool responses_overlap() const { return overlap_ > 0.02; }

    /// Starts again with members well above the search's floor. If the model fails at that
    /// amplitude, it tries a smaller one, and in the end keeps the members that it has.
    bool rise_above_floor(std::size_t count);

    std::vector<Member> members;
    arma::vec first_response; ///< At the user's amplitude, in the target.
    arma::vec last_direction; ///< Of length 1.
    arma::vec last_response;  ///< Per unit length, in the target.
    arma::vec growths;
    double length = 1; ///< The amplitude over the user's.

  private:
    Search& search_;
    Records& records_;
    double overlap_ = 0;
};

} // namespace wingbeat::internal
