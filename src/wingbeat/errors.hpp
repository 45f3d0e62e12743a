// Misuse throws std::invalid_argument. These are the failures that a correct call can still meet.
#pragma once

#include <stdexcept>

namespace wingbeat {

/// A forecast failed: wrong shape, NaN or Inf. The message names the run; run 1 is the control.
class ModelError : public std::runtime_error {
  public:
    using std::runtime_error::runtime_error;
};

/// The work does not fit in memory or on disk.
class ResourceError : public std::runtime_error {
  public:
    using std::runtime_error::runtime_error;
};

} // namespace wingbeat
