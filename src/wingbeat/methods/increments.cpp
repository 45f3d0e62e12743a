#include "wingbeat/methods/increments.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/support/require.hpp"
#include "wingbeat/support/resources.hpp"

#include <bit>
#include <optional>

namespace wingbeat::internal {
namespace {

/// Without a branch per value, so that it vectorises: only an exponent of all ones carries over.
bool all_finite(const arma::mat& block) {
    std::uint64_t carries = 0;
    for (const double value : block) {
        carries |= (std::bit_cast<std::uint64_t>(value) & (0x7ffULL << 52U)) + (1ULL << 52U);
    }
    return carries >> 63U == 0;
}

std::string name_of_run(std::size_t run) {
    return run == 1 ? "run 1 (the control)" : fmt::format("run {}", run);
}

Coordinates checked_coordinates(const Problem& problem) {
    std::optional<Coordinates> coordinates;
    all_or_none(problem.ranks, [&] {
        require(static_cast<bool>(problem.model), "the problem has no model");
        require(std::isfinite(problem.amplitude) && problem.amplitude > 0,
                "the amplitude must be positive and finite, not {}", problem.amplitude);
        coordinates.emplace(problem.norm, problem.state);
    });
    return std::move(coordinates).value();
}

} // namespace

void check_rows(const arma::mat& block, std::size_t rows, const char* name) {
    require(block.n_rows == rows, "the {} have {} values each, but must have {}", name,
            block.n_rows, rows);
}

Increments::Increments(const Problem& problem)
    : problem_(problem), coordinates_(checked_coordinates(problem)),
      space_(coordinates_.size(), problem.ranks) {
    require(space_.total > 0, "nothing to perturb: the state is empty, or all its weights are 0");
    arma::vec target{static_cast<double>(problem.norm.target.n_elem),
                     arma::accu(coordinates_.target())};
    space_.sum(target);
    require(target(0) == 0 || target(1) > 0, "the target region has no point of positive weight");
}

void Increments::check_block(const arma::mat& block, std::size_t rows, const char* name) const {
    all_or_none(problem_.ranks, [&] {
        check_rows(block, rows, name);
        require(all_finite(block), "the {} hold NaN or Inf", name);
    });
}

void Increments::check_forecasts(const arma::mat& forecasts, arma::SizeMat expected) const {
    if (arma::size(forecasts) != expected) {
        throw ModelError(fmt::format("{}: the model returned {} x {} values for {} x {}",
                                     name_of_run(runs_ + 1), forecasts.n_rows, forecasts.n_cols,
                                     expected.n_rows, expected.n_cols));
    }
    if (all_finite(forecasts)) {
        return;
    }
    for (const arma::uword index : arma::uvec(arma::find_nonfinite(forecasts))) {
        const arma::uword entry = index % forecasts.n_rows;
        if (std::isfinite(problem_.state[entry])) { // A masked NaN may stay one.
            throw ModelError(fmt::format("{}: the model returned {} at index {}",
                                         name_of_run(runs_ + 1 + index / forecasts.n_rows),
                                         std::isnan(forecasts[index]) ? "NaN" : "Inf", entry));
        }
    }
}

arma::mat Increments::forecast(arma::mat states) {
    all_or_none(problem_.ranks, [&] {
        const arma::SizeMat shape = arma::size(states);
        states = problem_.model(std::move(states));
        check_forecasts(states, shape);
        states = coordinates_.of_states(std::move(states));
        if (problem_.norm.transform && !all_finite(states)) {
            const arma::uword index = arma::uvec(arma::find_nonfinite(states))(0);
            throw ModelError(fmt::format("{}: the norm's transform of the forecast is NaN or Inf",
                                         name_of_run(runs_ + 1 + index / states.n_rows)));
        }
        runs_ += shape.n_cols;
        if (on_runs_) {
            on_runs_(runs_);
        }
    });
    return states;
}

const arma::mat& Increments::control() {
    if (runs_ == 0) {
        control_ = forecast(problem_.state);
        if (repeat_control_) {
            noise_ =
                space_.column_norms(forecast(problem_.state) - control_)(0) / problem_.amplitude;
        }
    }
    return control_;
}

arma::mat Increments::everywhere(arma::mat directions) {
    const arma::mat& origin = control();
    arma::mat result =
        forecast(coordinates_.states_along(std::move(directions), problem_.amplitude));
    perturbed_runs_ += result.n_cols;
    const double per_amplitude = 1 / problem_.amplitude;
    result.each_col([&](arma::vec& column) { column = (column - origin) * per_amplitude; });
    return result;
}

arma::mat Increments::in_target(arma::mat increments) const {
    if (!coordinates_.target().is_empty()) {
        increments.each_col() %= coordinates_.target();
    }
    return increments;
}

double Increments::matrix_bytes() const {
    return sizeof(double) * std::pow(static_cast<double>(space_.total), 2);
}

arma::mat Increments::matrix() {
    require(problem_.ranks.count == 1,
            "the full EIM cannot work on slices of the state; use block Arnoldi");
    const std::size_t n = space_.rows;
    require_memory(matrix_bytes(), fmt::format("the full EIM of {} unknowns", n));
    constexpr std::size_t batch = 32; // Enough for parallel forecasts, and still in the cache.
    arma::mat eim(n, n, arma::fill::none);
    for (std::size_t first = 0; first < n; first += batch) {
        arma::mat units(n, std::min(batch, n - first));
        units.rows(first, first + units.n_cols - 1).eye();
        const std::size_t last = first + units.n_cols - 1;
        eim.cols(first, last) = (*this)(std::move(units));
    }
    return eim;
}

} // namespace wingbeat::internal
