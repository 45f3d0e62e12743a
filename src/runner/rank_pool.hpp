// The processes of one `mpirun -n P wingbeat perturb`. Rank 0 solves; all share its forecasts.
// Started plainly, or built without MPI, the pool is this process alone.
#pragma once

#include "runner/forecaster.hpp"
#include "runner/launcher.hpp"

namespace wingbeat::io {

class RankPool {
  public:
    /// `jobs` is how many forecasts each rank runs at once.
    explicit RankPool(std::size_t jobs);
    RankPool(const RankPool&) = delete;
    RankPool& operator=(const RankPool&) = delete;
    /// The leader dismisses the others.
    ~RankPool(); // NOLINT(performance-trivially-destructible): only without MPI is it trivial.

    [[nodiscard]] bool leads() const { return rank_ == 0; }

    /// For the leader: splits each block between `own` and the other ranks.
    [[nodiscard]] Forecasters share(Forecasters own, std::size_t state_size) const;

    /// For the others, until they are dismissed. `prepare` is called when the first work arrives,
    /// by which time the leader has reported any bad input.
    void serve(const std::function<Forecasters()>& prepare) const;

  private:
    int rank_ = 0;
    int count_ = 1;
};

} // namespace wingbeat::io
