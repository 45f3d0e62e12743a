#include "cli/ensemble_inputs.hpp"

#include <algorithm>

namespace wingbeat::cli {
namespace {

bool lists(const Names& names, const std::string& name) {
    return std::ranges::find(names, name) != names.end();
}

/// For a file that does not name its variables, those of `selection`, or else the usual ones.
Names variables_of_set(const std::vector<Path>& state, const io::Selection& selection,
                       const Path& set) {
    Names named = io::perturbed_variables(state, set);
    if (!named.empty() && selection.variables.empty()) {
        return named;
    }
    Names selected = io::StateFile(state, selection).data().names();
    const auto absent = [&](const std::string& name) { return !lists(named, name); };
    if (!std::ranges::all_of(selected, absent)) {
        std::erase_if(selected, absent);
    }
    return selected;
}

arma::mat set_in(const Path& path, const Names& variables, const io::StateFile& state) {
    if (variables == state.data().names()) {
        return increments_in(path, state);
    }
    const io::StateFile part(state.paths(), {variables, state.selection().record});
    const arma::mat own = increments_in(path, part);
    arma::mat vectors(state.size(), own.n_cols);
    for (const std::string& name : part.data().names()) {
        const auto [first, end] = part.range_of(name);
        vectors.submat(state.range_of(name).first, 0, arma::size(end - first, own.n_cols)) =
            own.rows(first, end - 1);
    }
    return vectors;
}

EnsembleInputs read_several(const std::vector<Path>& state, io::Selection selection,
                            const std::vector<Path>& perturbations) {
    std::vector<Names> variables;
    Names all = selection.variables;
    for (const Path& path : perturbations) {
        variables.push_back(variables_of_set(state, selection, path));
        for (const std::string& name : variables.back()) {
            if (!lists(all, name)) {
                all.push_back(name);
            }
        }
    }
    selection.variables = all;
    EnsembleInputs inputs{io::StateFile(state, selection), {}};
    for (std::size_t set = 0; set < perturbations.size(); ++set) {
        inputs.sets.push_back(set_in(perturbations[set], variables[set], inputs.state));
    }
    return inputs;
}

} // namespace

EnsembleInputs read_ensemble_inputs(const std::vector<Path>& state, io::Selection selection,
                                    const std::vector<Path>& perturbations) {
    const auto names_variables = [&](const Path& path) {
        return !io::perturbed_variables(state, path).empty();
    };
    if (perturbations.size() > 1 && std::ranges::any_of(perturbations, names_variables)) {
        return read_several(state, std::move(selection), perturbations);
    }
    if (selection.variables.empty()) {
        selection.variables = io::perturbed_variables(state, perturbations.front());
    }
    EnsembleInputs inputs{io::StateFile(state, selection), {}};
    for (const Path& path : perturbations) {
        inputs.sets.push_back(increments_in(path, inputs.state));
    }
    return inputs;
}

} // namespace wingbeat::cli
