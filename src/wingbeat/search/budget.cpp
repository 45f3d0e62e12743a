#include "wingbeat/search/budget.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/problem/forecasts.hpp"
#include "wingbeat/problem/lattice.hpp"
#include "wingbeat/support/require.hpp"
#include "wingbeat/support/resources.hpp"

namespace wingbeat::internal {
namespace {

constexpr std::size_t default_block = 4;
constexpr std::size_t default_iterations = 10;
constexpr std::size_t values_at_once = 1U << 24U;

/// Per forecast, narrow blocks gain the most growth; wide ones can run in parallel.
std::size_t block_for(const Options& options, std::size_t starts, std::size_t budget) {
    if (options.block > 0) {
        return options.block;
    }
    if (options.runs == 0) {
        return std::max(options.count, starts > 0 ? starts : default_block);
    }
    return std::max({options.count, std::min(starts, budget / 2), std::size_t{1},
                     starts > 0 ? 0 : std::min<std::size_t>(budget / 32, 8)});
}

Method default_method(const Problem& problem, const Options& options) {
    const bool has_dynamics = options.save_dynamics || !options.dynamics.empty();
    require(!has_dynamics || options.method.value_or(Method::automatic) == Method::automatic ||
                options.method == Method::learned,
            "only the method learned saves or uses dynamics");
    return options.runs > 0 || problem.adjoint || !problem.stand_ins.empty() || has_dynamics
               ? Method::automatic
               : Method::arnoldi;
}

} // namespace

Budget::Budget(const Problem& problem, const Norms& norms, const Options& options)
    : method(options.method.value_or(default_method(problem, options))),
      overhead((options.check_noise ? 2 : 1) + options.count), problem_(problem), norms_(norms),
      options_(options) {
    const std::size_t unknowns = norms.start_space().total;
    require(options.count >= 1 && options.count <= unknowns,
            "count is {}, but must be from 1 to the number of unknowns, {}", options.count,
            unknowns);
    require(options.runs == 0 || options.iterations == 0, "give runs or iterations, not both");
    require(options.runs == 0 || options.runs > overhead,
            "runs is {}, but the control, the search and the check of {} perturbation(s) take at "
            "least {}",
            options.runs, options.count, overhead + options.count);
    if (problem.ranks.count == 1) {
        Lattice::completed(problem.grid, problem.state.n_elem);
    }
    all_or_none(problem.ranks, [&] { check_start_vectors(); });
    const std::size_t starts = options.start.n_cols + chord_count();
    require(options.history.n_cols == 0 || starts > 0,
            "the history holds only the state itself, which gives no chord");

    forecasts = options.runs > 0 ? options.runs - overhead : 0;
    block = std::min(block_for(options, starts, forecasts), unknowns);
    if (options.runs == 0) {
        const std::size_t iterations =
            options.iterations > 0 ? options.iterations : default_iterations;
        forecasts = block * std::min(iterations, unknowns);
    }
    if (method == Method::full) {
        require(options.runs == 0 || forecasts >= unknowns,
                "the full EIM of {} unknowns takes {} runs, but runs is {}", unknowns,
                unknowns + overhead, options.runs);
        forecasts = std::max(options.runs > 0 ? forecasts : 0, unknowns);
    }
    // Only dynamics and stand-ins give more vectors than there are forecasts.
    const auto may_use = [&](Method source) {
        return method == source || method == Method::automatic;
    };
    if (!(may_use(Method::learned) && problem.records) &&
        !((may_use(Method::stand_in) || may_use(Method::adjoint)) && !problem.stand_ins.empty())) {
        require(options.runs == 0 || forecasts >= options.count,
                "runs is {}, but the control, the search and the check of {} perturbation(s) take "
                "at least {}",
                options.runs, options.count, overhead + options.count);
        require(forecasts >= options.count, "count is {}, but block x iterations is only {}",
                options.count, forecasts);
    }
    block = std::min(block, forecasts);
}

std::size_t Budget::planned_runs() const {
    if (!problem_.stand_ins.empty() && problem_.stand_ins.front().exact && options_.runs == 0 &&
        (method == Method::automatic || method == Method::adjoint)) {
        return overhead;
    }
    const bool ends_when_full = method == Method::arnoldi || method == Method::full;
    return overhead +
           (ends_when_full ? std::min(forecasts, norms_.start_space().total) : forecasts);
}

std::size_t Budget::at_once(std::size_t count) const {
    if (problem_.stand_ins.empty() || problem_.ranks.count > 1) {
        return count;
    }
    return std::min(count,
                    std::max<std::size_t>(
                        {options_.block, values_at_once / problem_.state.n_elem, std::size_t{1}}));
}

void Budget::check_start_vectors() const {
    for (const auto& [given, name] : {std::pair(&options_.start, "start vectors"),
                                      std::pair(&options_.history, "history states")}) {
        for (arma::uword column = 0; column < given->n_cols; ++column) {
            check_rows(*given, problem_.state.n_elem, name);
            for (std::size_t index = 0; index < norms_.start().size(); ++index) {
                require(std::isfinite(given->at(norms_.start().entry(index), column)),
                        "number {} of the {} holds NaN or Inf", column + 1, name);
            }
        }
    }
}

/// The state is the newest point of the history, unless the history already ends with it.
std::size_t Budget::chord_count() const {
    if (options_.history.n_cols == 0) {
        return 0;
    }
    const Coordinates& norm = norms_.start();
    const arma::mat last_chord =
        norm.of_states(problem_.state) - norm.of_states(options_.history.tail_cols(1));
    return options_.history.n_cols -
           (norms_.start_space().column_norms(last_chord)(0) == 0 ? 1 : 0);
}

arma::mat Budget::start(std::size_t count) const {
    const Coordinates& norm = norms_.start();
    const std::size_t given = std::min<std::size_t>(count, options_.start.n_cols);
    const std::size_t chords = chord_count();
    arma::mat vectors(norm.size(), std::min(count, given + chords));
    const auto point = [&](std::size_t time) {
        return norm.of_states(time < options_.history.n_cols ? options_.history.col(time)
                                                             : problem_.state.col(0));
    };
    for (std::size_t column = 0; column < given; ++column) {
        const arma::mat increment = options_.start.col(column);
        vectors.col(column) = norm.of_increments(
            norm.transforms() ? arma::mat(norms_.amplitude() * arma::normalise(increment))
                              : increment);
    }
    for (std::size_t column = given; column < vectors.n_cols; ++column) {
        const std::size_t time = chords + given - column; // The newest chord first.
        vectors.col(column) = point(time) - point(time - 1);
    }
    return vectors;
}

double Budget::bytes_in_flight() const {
    const Norm& norm = problem_.norm;
    const std::size_t vectors =
        3 + (norm.weights.is_empty() ? 0 : 4) + (norm.target.is_empty() ? 0 : 2) +
        (norm.transform ? 2 : 0) + (norms_.alike() ? 0 : 4) + (norms_.bounded() ? 8 : 0) +
        (options_.evolved ? 1 + at_once(block) + options_.count : 0) + options_.start.n_cols +
        options_.history.n_cols + 2 * at_once(std::max(block, options_.count)) + options_.count;
    return static_cast<double>(vectors * problem_.state.n_elem * sizeof(double));
}

bool Budget::has_room(double bytes) const {
    const double needed = bytes + bytes_in_flight();
    return (options_.memory == 0 || needed <= static_cast<double>(options_.memory)) &&
           fits_in_memory(needed);
}

void Budget::require_room(double bytes, std::string_view purpose) const {
    const double needed = bytes + bytes_in_flight();
    if (options_.memory > 0 && needed > static_cast<double>(options_.memory)) {
        throw ResourceError(fmt::format("{} needs {} of memory, and cannot keep to the limit of {}",
                                        purpose, format_bytes(needed),
                                        format_bytes(static_cast<double>(options_.memory))));
    }
    require_memory(needed, purpose);
}

double Budget::room_beside(double bytes) const {
    double room = options_.memory > 0
                      ? static_cast<double>(options_.memory) - bytes - bytes_in_flight()
                      : 0x1p40;
    while (room > 1 && !fits_in_memory(bytes + bytes_in_flight() + 2 * room)) {
        room /= 2;
    }
    return room > 1 ? room : 0;
}

std::filesystem::path Budget::scratch_directory() const {
    return options_.workdir.empty() ? std::filesystem::temp_directory_path() : options_.workdir;
}

} // namespace wingbeat::internal
