#include "cli/ensemble_inputs.hpp"

#include "fields/selection.hpp"

namespace wingbeat::cli {

EnsembleInputs read_ensemble_inputs(const std::vector<Path>& state, const io::Selection& selection,
                                    const std::vector<Path>& perturbations) {
    const io::Sources sources = io::open_all(state, {}, !selection.variables.empty());
    std::vector<io::Sources> sets(perturbations.size());
    std::ranges::transform(perturbations, sets.begin(),
                           [](const Path& path) { return io::open_all({path}, io::Expected{}); });
    io::Remarks remarks;
    EnsembleInputs inputs{
        io::StateFile(state, selection_for(sources, sets, selection, remarks)), {}, {}};
    for (std::size_t set = 0; set < sets.size(); ++set) {
        const io::Values values = io::increments_in(
            inputs.state, open_stack(inputs.state, {perturbations[set]}, io::Axis::member),
            sets.size() > 1 ? selection_for(sources, {sets[set]}, selection, remarks).variables
                            : Names());
        inputs.sets.emplace_back(values.data(), inputs.state.size(),
                                 values.size() / inputs.state.size());
    }
    inputs.warnings = inputs.state.warnings();
    inputs.warnings.insert(inputs.warnings.end(), remarks.warnings.begin(), remarks.warnings.end());
    return inputs;
}

} // namespace wingbeat::cli
