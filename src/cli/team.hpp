// The processes of one `mpirun -n P wingbeat perturb`. Rank 0 solves; all share its forecasts.
// Started plainly, or built without MPI, the team is this process alone.
#pragma once

#include "runner/outside_program.hpp"

#include <cstdlib>

namespace wingbeat::cli {

/// What a launcher says about this process, before MPI is started. Empty without a launcher.
inline std::string launcher_rank() {
    for (const char* name : {"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"}) {
        if (const char* rank = std::getenv(name)) {
            return rank;
        }
    }
    return {};
}

inline bool launched_as_assistant() { return !launcher_rank().empty() && launcher_rank() != "0"; }

class Team {
  public:
    Team();
    Team(const Team&) = delete;
    Team& operator=(const Team&) = delete;
    /// The leader dismisses the others.
    ~Team(); // NOLINT(performance-trivially-destructible): only without MPI is it trivial.

    [[nodiscard]] bool leads() const { return rank_ == 0; }

    /// For the leader: splits each block between `own` and the other ranks.
    [[nodiscard]] io::Forecaster share(io::Forecaster own, std::size_t state_size) const;

    /// For the others, until they are dismissed. `prepare` is called when the first work arrives,
    /// by which time the leader has reported any bad input.
    void assist(const std::function<io::Forecaster()>& prepare) const;

  private:
    int rank_ = 0;
    int count_ = 1;
};

} // namespace wingbeat::cli
