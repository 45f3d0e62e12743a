#include "wingbeat/methods/search.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/methods/lattice.hpp"
#include "wingbeat/support/aligned.hpp"
#include "wingbeat/support/require.hpp"
#include "wingbeat/support/resources.hpp"

namespace wingbeat::internal {
namespace {

constexpr std::size_t default_block = 4;
constexpr std::size_t default_iterations = 10;

/// The state is the newest point of the history, unless the history already ends with it.
std::size_t chord_count(const Options& options, const Increments& evolve) {
    if (options.history.n_cols == 0) {
        return 0;
    }
    const Coordinates& norm = evolve.coordinates();
    const arma::mat last_chord =
        norm.of_states(evolve.problem().state) - norm.of_states(options.history.tail_cols(1));
    return options.history.n_cols - (evolve.space().column_norms(last_chord)(0) == 0 ? 1 : 0);
}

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

} // namespace

void Samples::add(arma::vec direction, arma::vec increment) {
    constexpr double least_new = 0.3;
    for (int pass = 0; pass < 2 && !directions.is_empty(); ++pass) {
        const arma::vec overlap = directions.t() * direction;
        direction -= directions * overlap;
        increment -= increments * overlap;
    }
    const double length = arma::norm(direction);
    if (length >= least_new) {
        directions.insert_cols(directions.n_cols, direction / length);
        increments.insert_cols(increments.n_cols, increment / length);
    }
}

Search::Search(Increments& operator_, const Options& chosen)
    : evolve(operator_), options(chosen),
      method(chosen.method.value_or(chosen.runs > 0 ? Method::automatic : Method::arnoldi)),
      overhead((chosen.check_noise ? 2 : 1) + chosen.count) {
    const Problem& problem = evolve.problem();
    const std::size_t unknowns = evolve.space().total;
    require(options.count >= 1 && options.count <= unknowns,
            "count is {}, but must be from 1 to the number of unknowns, {}", options.count,
            unknowns);
    require(options.runs == 0 || options.iterations == 0, "give runs or iterations, not both");
    require(options.runs == 0 || options.runs >= overhead + options.count,
            "runs is {}, but the control, the search and the check of {} perturbation(s) take at "
            "least {}",
            options.runs, options.count, overhead + options.count);
    if (problem.ranks.count == 1) {
        Lattice::completed(problem.grid, problem.state.n_elem);
    }
    all_or_none(problem.ranks, [&] {
        for (const auto& [given, name] : {std::pair(&options.start, "start vectors"),
                                          std::pair(&options.history, "history states")}) {
            for (arma::uword column = 0; column < given->n_cols; ++column) {
                check_rows(*given, problem.state.n_elem, name);
                for (std::size_t index = 0; index < evolve.coordinates().size(); ++index) {
                    require(std::isfinite(given->at(evolve.coordinates().entry(index), column)),
                            "number {} of the {} holds NaN or Inf", column + 1, name);
                }
            }
        }
    });
    const std::size_t starts = options.start.n_cols + chord_count(options, evolve);
    require(options.history.n_cols == 0 || starts > 0,
            "the history holds only the state itself, which gives no chord");

    budget = options.runs > 0 ? options.runs - overhead : 0;
    block = std::min(block_for(options, starts, budget), unknowns);
    if (options.runs == 0) {
        budget = block * std::min(options.iterations > 0 ? options.iterations : default_iterations,
                                  unknowns);
    }
    if (method == Method::full) {
        require(options.runs == 0 || budget >= unknowns,
                "the full EIM of {} unknowns takes {} runs, but runs is {}", unknowns,
                unknowns + overhead, options.runs);
        budget = unknowns;
    }
    require(budget >= options.count, "count is {}, but block x iterations is only {}",
            options.count, budget);
    block = std::min(block, budget);
}

arma::mat Search::start(std::size_t count) const {
    const Coordinates& norm = evolve.coordinates();
    const std::size_t given = std::min<std::size_t>(count, options.start.n_cols);
    const std::size_t chords = chord_count(options, evolve);
    arma::mat vectors(norm.size(), std::min(count, given + chords));
    const auto point = [&](std::size_t time) {
        return norm.of_states(time < options.history.n_cols ? options.history.col(time)
                                                            : evolve.problem().state.col(0));
    };
    for (std::size_t column = 0; column < vectors.n_cols; ++column) {
        const std::size_t time = chords + given - column; // The newest chord first.
        vectors.col(column) = column < given ? norm.of_increments(options.start.col(column),
                                                                  evolve.problem().amplitude)
                                             : arma::mat(point(time) - point(time - 1));
    }
    return vectors;
}

double Search::bytes_in_flight() const {
    const Norm& norm = evolve.problem().norm;
    const std::size_t vectors = 2 + (norm.weights.is_empty() ? 0 : 3) +
                                (norm.target.is_empty() ? 0 : 2) + (norm.transform ? 1 : 0) +
                                options.start.n_cols + options.history.n_cols +
                                2 * std::max(block, options.count) + options.count;
    return static_cast<double>(vectors * evolve.problem().state.n_elem * sizeof(double));
}

bool Search::has_room(double bytes) const {
    const double needed = bytes + bytes_in_flight();
    return (options.memory == 0 || needed <= static_cast<double>(options.memory)) &&
           fits_in_memory(needed);
}

void Search::require_room(double bytes, std::string_view purpose) const {
    const double needed = bytes + bytes_in_flight();
    if (options.memory > 0 && needed > static_cast<double>(options.memory)) {
        throw ResourceError(fmt::format("{} needs {} of memory, and cannot keep to the limit of {}",
                                        purpose, format_bytes(needed),
                                        format_bytes(static_cast<double>(options.memory))));
    }
    require_memory(needed, purpose);
}

} // namespace wingbeat::internal
