#include "runner/team.hpp"

#include "wingbeat/support/require.hpp"

namespace wingbeat::io {

Team::Team(std::size_t jobs) : count_(static_cast<int>(launched().count)) {
    internal::require(!launched_as_assistant() && count_ == 1,
                      "this wingbeat was built without MPI; start one process, and use --jobs");
    make_room_for(jobs);
}

Team::~Team() = default;

Forecasters Team::share(Forecasters own, std::size_t /*state_size*/) const { return own; }

void Team::assist(const std::function<Forecasters()>& /*prepare*/) const {
    throw std::logic_error("a team of one has no assistant");
}

} // namespace wingbeat::io
