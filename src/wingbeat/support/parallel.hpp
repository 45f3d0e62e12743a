#pragma once

#include <cstddef>
#include <functional>

namespace wingbeat::internal {

/// Runs task(0) to task(count - 1). After a failure no task starts, and the exception is rethrown.
void parallel_for(std::size_t count, std::size_t threads,
                  const std::function<void(std::size_t)>& task);

/// The cores that this process may use, or fewer if its address space is tight.
std::size_t available_threads();

} // namespace wingbeat::internal
