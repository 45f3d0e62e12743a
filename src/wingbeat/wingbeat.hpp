// The whole library, except wingbeat/mpi.hpp.
#pragma once

#include "wingbeat/arnoldi.hpp"
#include "wingbeat/diagnostics.hpp"
#include "wingbeat/ensemble.hpp"
#include "wingbeat/errors.hpp"
#include "wingbeat/growth.hpp"
#include "wingbeat/members.hpp"
#include "wingbeat/perturb.hpp"
#include "wingbeat/sensitivity.hpp"
#include "wingbeat/start.hpp"
