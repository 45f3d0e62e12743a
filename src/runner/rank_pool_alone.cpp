#include "runner/rank_pool.hpp"

namespace wingbeat::io {

RankPool::RankPool(std::size_t jobs) : count_(static_cast<int>(launched().count)) {
    require(!is_worker_rank() && count_ == 1,
            "this wingbeat was built without MPI; start one process, and use --jobs");
    widen_binding_for(jobs);
}

RankPool::~RankPool() = default;

Forecasters RankPool::share(Forecasters own, std::size_t /*state_size*/) const { return own; }

void RankPool::serve(const std::function<Forecasters()>& /*prepare*/) const {
    throw std::logic_error("a single process has no worker");
}

} // namespace wingbeat::io
