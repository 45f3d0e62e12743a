#include "cli/team.hpp"

#include "wingbeat/support/require.hpp"

namespace wingbeat::cli {

Team::Team() {
    internal::require(!launched_as_assistant(),
                      "this wingbeat was built without MPI; start one process, and use --jobs");
}

Team::~Team() = default;

io::Forecaster Team::share(io::Forecaster own, std::size_t /*state_size*/) const { return own; }

void Team::assist(const std::function<io::Forecaster()>& /*prepare*/) const {
    throw std::logic_error("a team of one has no assistant");
}

} // namespace wingbeat::cli
