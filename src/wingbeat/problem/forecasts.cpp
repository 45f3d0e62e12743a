#include "wingbeat/problem/forecasts.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/linalg/finite.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {
namespace {

constexpr double tiny_length = 0.01;
constexpr double least_floor = 5 * tiny_length; ///< As a share of the best growth.

std::string name_of_run(std::size_t run) {
    return run == 1 ? "run 1 (the control)" : fmt::format("run {}", run);
}

} // namespace

void check_rows(const arma::mat& block, std::size_t rows, const char* name) {
    require(block.n_rows == rows, "the {} have {} values each, but must have {}", name,
            block.n_rows, rows);
}

Forecasts::Forecasts(std::shared_ptr<const Problem> problem)
    : problem_(std::move(problem)), norms_(*problem_) {}

void Forecasts::check_block(const arma::mat& block, std::size_t rows, const char* name) const {
    all_or_none(problem_->ranks, [&] {
        check_rows(block, rows, name);
        require(all_finite(block), "the {} hold NaN or Inf", name);
    });
}

void Forecasts::judge_all(bool refuse_stale, Warn warn) {
    judge_.emplace(*problem_, norms_, refuse_stale, std::move(warn));
}

void Forecasts::check_output(const arma::mat& output, arma::SizeMat expected,
                             const char* source) const {
    if (arma::size(output) != expected) {
        throw ModelError(fmt::format("{}: the {} returned {} x {} values for {} x {}",
                                     name_of_run(first_of_block_), source, output.n_rows,
                                     output.n_cols, expected.n_rows, expected.n_cols));
    }
    if (all_finite(output)) {
        return;
    }
    const arma::vec& weights = problem_->norm.weights;
    for (const arma::uword index : arma::uvec(arma::find_nonfinite(output))) {
        const arma::uword entry = index % output.n_rows;
        if (weights.is_empty() || weights[entry] > 0) {
            throw ModelError(fmt::format("{}: the {} returned {} at index {}",
                                         name_of_run(first_of_block_ + index / output.n_rows),
                                         source, std::isnan(output[index]) ? "NaN" : "Inf", entry));
        }
    }
}

arma::mat Forecasts::counted(arma::mat input, const std::function<arma::mat(arma::mat)>& work) {
    first_of_block_ = runs_ + 1;
    runs_ += input.n_cols;
    all_or_none(problem_->ranks, [&] {
        input = work(std::move(input));
        if (on_runs) {
            on_runs(runs_);
        }
    });
    return input;
}

arma::mat Forecasts::last_records(arma::mat states) {
    arma::cube records = problem_->records(std::move(states));
    if (records.n_cols == 0) {
        throw ModelError(
            fmt::format("{}: the model returned no record", name_of_run(first_of_block_)));
    }
    arma::mat last(records.n_rows, records.n_slices, arma::fill::none);
    for (arma::uword member = 0; member < records.n_slices; ++member) {
        std::copy_n(records.slice_colptr(member, records.n_cols - 1), last.n_rows,
                    last.colptr(member));
    }
    if (on_records) {
        on_records(std::move(records));
    }
    return last;
}

arma::mat Forecasts::run(arma::mat states, const std::function<void(const arma::mat&)>& look) {
    return counted(std::move(states), [&](arma::mat block) {
        const arma::SizeMat shape = arma::size(block);
        block = problem_->records && (on_records || !problem_->model)
                    ? last_records(std::move(block))
                    : problem_->model(std::move(block));
        check_output(block, shape, "model");
        look(block);
        block = norms_.end().of_states(std::move(block));
        if (problem_->norm.transform && !all_finite(block)) {
            const arma::uword index = arma::uvec(arma::find_nonfinite(block))(0);
            throw ModelError(fmt::format("{}: the norm's transform of the forecast is NaN or Inf",
                                         name_of_run(first_of_block_ + index / block.n_rows)));
        }
        return block;
    });
}

const arma::mat& Forecasts::control() {
    if (control_.n_cols == 0) {
        control_ = run(norms_.state(), [&](const arma::mat& output) {
            if (!problem_->norm.weights.is_empty() || problem_->norm.transform) {
                raw_control_ = output;
            }
        });
        if (judge_) {
            judge_->see_control(raw_control_.n_cols == 0 ? control_ : raw_control_);
        }
    }
    return control_;
}

const arma::mat& Forecasts::raw_control() {
    control();
    return raw_control_.n_cols == 0 ? control_ : raw_control_;
}

arma::mat Forecasts::evolve(arma::mat directions, Role role, arma::mat* evolved) {
    const arma::mat& origin = control();
    if (judge_) {
        judge_->see_direction(directions.unsafe_col(0), role == Role::answer);
    }
    arma::mat responses =
        run(norms_.states_along(std::move(directions)), [&](const arma::mat& output) {
            if (judge_) {
                judge_->see_output(output.unsafe_col(0));
            }
            if (evolved != nullptr) {
                *evolved = output.each_col() - raw_control();
                make_finite(*evolved);
            }
        });
    const double per_amplitude = 1 / norms_.amplitude();
    responses.each_col([&](arma::vec& column) { column = (column - origin) * per_amplitude; });
    if (judge_) {
        judge_->see_response(responses.unsafe_col(0), first_of_block_);
    }
    if (role == Role::survey) {
        floor.see(responses);
    }
    return responses;
}

double Forecasts::measure_noise() {
    const arma::mat& first = control();
    const arma::mat second = run(norms_.state(), [](const arma::mat& /*output*/) {});
    return noise_ = norms_.end_space().column_norms(second - first)(0) / norms_.amplitude();
}

bool Forecasts::measure_floor(double growth, RandomStream stream) {
    if (!floor.height) {
        arma::mat tiny = norms_.start_space().gaussian(1, stream);
        tiny *= tiny_length / norms_.start_space().column_norms(tiny)(0);
        norms_.keep_in_bounds(tiny);
        const double moved =
            norms_.end_space().column_norms(norms_.in_target(evolve(std::move(tiny))))(0);
        floor.height = moved > least_floor * growth ? moved : 0;
    }
    return floor.found();
}

void Forecasts::judge_answer(double growth) const {
    if (judge_) {
        judge_->see_answer(growth, noise_, floor.height.value_or(0));
    }
}

arma::mat Forecasts::run_adjoint(arma::mat increments) {
    return counted(std::move(increments), [&](arma::mat block) {
        const arma::SizeMat shape = arma::size(block);
        block = problem_->adjoint(std::move(block));
        check_output(block, shape, "adjoint");
        make_finite(block);
        return block;
    });
}

} // namespace wingbeat::internal
