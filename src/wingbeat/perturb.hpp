// state + model + norm -> fast-growing perturbations, in one call.
#pragma once

#include "wingbeat/arnoldi.hpp"
#include "wingbeat/problem.hpp"

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

namespace wingbeat {

enum class Method {
    arnoldi,   ///< The paper's block Arnoldi.
    full,      ///< The whole evolved increment matrix: one forecast per unknown.
    local,     ///< Probes many distant grid points in each forecast, then refines.
    automatic, ///< The best of the others that the problem allows and forecasts bear out.
    learned,   ///< Learns the dynamics from Problem::records, and refines.
    adjoint,   ///< Proposes with Problem::adjoint, and refines.
    stand_in,  ///< Proposes with Problem::stand_ins, and refines.
};

/// "arnoldi", "full", "local", "auto", "learned", "adjoint" and "stand-in".
std::string_view name_of(Method method);
Method method_named(std::string_view name);

struct Options {
    /// Unset means automatic if `runs`, an adjoint or a stand-in is given, and else arnoldi.
    std::optional<Method> method{};
    std::size_t count = 1; ///< The number of perturbations.

    /// The most forecasts to make, the control and the checks included. Instead of `iterations`.
    std::size_t runs = 0;
    std::size_t block = 0;      ///< 0: the number of start vectors, or a default.
    std::size_t iterations = 0; ///< 0: as many as `runs` allows, or 10.
    Hessenberg hessenberg = Hessenberg::rectangular;

    /// Start vectors, one per column, in the state's units. Random ones fill the rest of the block.
    arma::mat start{};
    /// Earlier states, oldest first. Their differences, up to the state, are further start vectors.
    arma::mat history{};
    std::uint64_t seed = 0;

    /// Runs the control twice, to find out whether the model is repeatable.
    bool check_noise = false;

    /// In bytes per rank, for all but the model's own memory; 0 means no limit. If the Arnoldi
    /// basis or the records do not fit, they go to a file in `workdir` (default: the temporary
    /// directory).
    std::size_t memory = 0;
    std::filesystem::path workdir{};

    /// Called after each block of forecasts, with the runs made and the most that will be made.
    std::function<void(std::size_t done, std::size_t planned)> progress{};
    /// Hears each of Result::warnings as soon as it is known.
    std::function<void(const std::string&)> on_warning{};
    /// Throws ModelError, and does not merely warn, if the model's output ignores its input.
    bool refuse_stale = false;

    bool evolved = false;    ///< Fills Result::evolved and control, and growth_by_run in detail.
    std::size_t threads = 0; ///< For the method's own work. 0: one per core.

    /// learned: how many times wider than the state's its cells are. 0: chosen from the data.
    double coarsen = 0;
    std::string dynamics{};     ///< learned: Result::dynamics of an earlier search.
    bool save_dynamics = false; ///< Fills Result::dynamics.
};

struct Result {
    /// Increments in the state's units, one per column: orthogonal, and of norm `amplitude`.
    arma::mat perturbations;
    /// Final over initial norm of each, from a real forecast. A lower bound on the best growth.
    arma::vec growth;
    /// `predicted`, or the measured growth where there is no prediction.
    arma::vec singular_values;

    Method method = Method::arnoldi; ///< The one that ran: never `automatic`.
    std::string explanation;         ///< What was chosen, and why.
    std::size_t model_runs = 0;
    std::size_t dimension = 0; ///< Of the space that was searched with real forecasts.
    /// "iterations", "budget", "full_space", or "stalled" when refining no longer gained growth.
    std::string stop_reason;

    std::optional<double> residual;         ///< arnoldi: see Krylov::residual.
    std::optional<double> prediction_error; ///< Relative, on a forecast it had not seen.
    std::optional<double> noise;            ///< Between two controls, over the amplitude.
    std::vector<std::string> warnings;

    /// What each perturbation grows into: its forecast minus the control, in the state's units.
    arma::mat evolved{};
    /// Entry i is the best growth that was known after i + 1 runs.
    arma::vec growth_by_run{};
    /// adjoint: the relative error of the dot product identity.
    std::optional<double> adjoint_mismatch{};
    /// If the model has switches: how far any change of the input moves the output, in the norm.
    std::optional<double> floor{};

    std::string headline{}; ///< What ran, in a few words.
    /// The growth that was foreseen for each before the forecast that measured it, or else NaN.
    arma::vec predicted{};
    std::string dynamics{}; ///< learned: the fit, as the bytes of a file.
    arma::vec control{};    ///< With Options::evolved: the forecast of the state itself.
};

/// Collective if the problem has several ranks. Exceptions of the model pass through unchanged.
Result perturb(const Problem& problem, const Options& options = {});

} // namespace wingbeat
