// The files that `wingbeat ensemble` reads.
#pragma once

#include "cli/inputs.hpp"

namespace wingbeat::cli {

struct EnsembleInputs {
    /// Unless `selection` names variables, it has all that any of the files perturbs.
    io::StateFile state;
    /// One per file, with 0 in the variables that the file does not perturb.
    std::vector<arma::mat> sets;
    Names warnings;
};

EnsembleInputs read_ensemble_inputs(const std::vector<Path>& state, const io::Selection& selection,
                                    const std::vector<Path>& perturbations);

} // namespace wingbeat::cli
