#include "wingbeat/search/search.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/problem/rounding.hpp"

#include <fmt/format.h>

namespace wingbeat::internal {
namespace {

constexpr double same_shape = 0.95;
constexpr double tiny_length = 0.01;
constexpr double least_floor = 5 * tiny_length; ///< As a share of the best growth.

} // namespace

Search::Search(const Problem& given, const Options& chosen)
    : evolve_(std::shared_ptr<const Problem>(std::shared_ptr<void>(), &given)), problem(given),
      options(chosen), forecasts(*evolve_.forecasts_), norms(forecasts.norms()),
      budget(given, norms, chosen), watch(forecasts, input_rounding(given, norms)) {
    if (const std::string text = check_input_rounding(given, watch.input_rounding());
        !text.empty()) {
        warn(text);
    }
    if (norms.moved_into_bounds() > 0) {
        warn(fmt::format("{} values of the state lie outside their bounds: the model gets them on "
                         "the bound, and they are not perturbed",
                         norms.moved_into_bounds()));
    }
    if (options.progress) {
        const bool ends_when_full =
            budget.method == Method::arnoldi || budget.method == Method::full;
        const std::size_t planned =
            budget.overhead + (ends_when_full
                                   ? std::min(budget.forecasts, norms.start_space().total)
                                   : budget.forecasts);
        forecasts.on_runs = [this, planned](std::size_t done) {
            options.progress(done, std::max(done, planned));
        };
    }
    forecasts.on_output = [this](const arma::mat& output) {
        watch.see_output(output);
        if (options.evolved) {
            output_ = output;
        }
    };
}

void Search::begin() {
    if (forecasts.runs() > 0) {
        return;
    }
    const arma::mat& control = forecasts.control();
    if (options.check_noise) {
        const arma::mat difference = forecasts.run(norms.state()) - control;
        result.noise = norms.end_space().column_norms(difference)(0) / norms.amplitude();
    }
}

std::size_t Search::remaining() const {
    const std::size_t controls = budget.overhead - options.count;
    const std::size_t spent = std::max(forecasts.runs(), controls) - controls;
    return budget.forecasts - std::min(spent, budget.forecasts);
}

arma::mat Search::forecast_everywhere(arma::mat directions) {
    begin();
    norms.keep_in_bounds(directions);
    directions_ = directions;
    latest_is_check_ = checking_;
    watch.expect(directions_.unsafe_col(0));
    arma::mat responses = evolve_.everywhere(std::move(directions));
    judge_output(responses.unsafe_col(0), checking_);
    keep_best(responses);
    if (has_offset()) {
        responses.each_col() -= offset_;
    }
    return responses;
}

arma::mat Search::forecast_unranked(arma::mat directions) {
    if (!dense_seen_ || options.evolved || options.refuse_stale || norms.bounded() ||
        has_offset()) {
        return forecast(std::move(directions));
    }
    latest_is_check_ = false;
    directions_.reset();
    watch.expect(directions.unsafe_col(0));
    arma::mat responses = evolve_.everywhere(std::move(directions));
    shared_offset_.add(responses);
    return norms.in_target(std::move(responses));
}

void Search::offer(Trial trial) {
    if (trial.growth > best_.growth && !options.evolved && !norms.bounded()) {
        best_ = std::move(trial);
    }
}

void Search::judge_output(const arma::vec& response, bool is_answer) {
    const arma::vec direction = directions_.unsafe_col(0);
    if (options.refuse_stale && !floor_measured_ && watch.is_stale(direction, response)) {
        throw ModelError(fmt::format(
            "run {}: the forecast equals the control's to the last digit. The output is stale, the "
            "model ignores its input, or it rounds the amplitude away",
            forecasts.runs() + 1 - directions_.n_cols));
    }
    const bool first_dense = !dense_seen_ && watch.is_dense(direction);
    dense_seen_ = dense_seen_ || first_dense;
    if (is_answer && std::exchange(wants_records, false)) {
        advise_records(direction, response);
    }
    if ((first_dense || (is_answer && !dense_seen_)) && watch.is_unmoved(direction, response)) {
        warn("the model did not advance: each forecast equals its input. Check its number of "
             "steps, and that it writes the end of the window");
    }
}

/// In a normal model the fastest perturbation keeps its shape, and Arnoldi finds it.
void Search::advise_records(const arma::vec& direction, const arma::vec& response) {
    const Space& space = norms.start_space();
    const arma::vec evolved = norms.as_directions(response);
    const double length = space.column_norms(evolved)(0) * space.column_norms(direction)(0);
    arma::vec overlap{arma::dot(direction, evolved) / length};
    space.sum(overlap);
    if (std::abs(overlap(0)) < same_shape && !result.floor && !has_records) {
        warn("this growth is probably far from the best, which block Arnoldi cannot reach without "
             "a transpose. Records would help: have the model write 10 to 20 times in the window");
    }
}

void Search::keep_best(const arma::mat& responses) {
    const arma::vec lengths = norms.start_space().column_norms(directions_);
    const Space& end = norms.end_space();
    growths_ = (norms.has_target() ? end.column_norms(norms.in_target(responses))
                                   : end.column_norms(responses)) /
               lengths;
    growths_.replace(arma::datum::nan, 0);
    for (arma::uword column = 0; column < responses.n_cols; ++column) {
        if (std::abs(lengths(column) - 1) > 1e-6) {
            continue;
        }
        if (growths_(column) > best_.growth) {
            best_ = trial(column);
            note_growth(best_.growth, forecasts.runs() + 1 + column - responses.n_cols);
        }
        if (!checking_) {
            shared_offset_.add(responses.unsafe_col(column));
        }
    }
}

Trial Search::trial(arma::uword column) const {
    Trial made{directions_.col(column), growths_(column)};
    if (options.evolved) {
        made.evolved = output_.col(column) - forecasts.raw_control();
        made.evolved.transform([](double value) { return std::isfinite(value) ? value : 0; });
    }
    return made;
}

void Search::keep_samples(std::size_t capacity, const std::filesystem::path& directory) {
    if (samples_) {
        samples_->reserve(capacity, directory);
    } else {
        samples_ =
            std::make_unique<Samples>(norms.start_space(), norms.end_space(), capacity, directory);
    }
}

arma::mat Search::sample(arma::mat directions) {
    arma::mat responses = forecast(std::move(directions));
    samples_->add(directions_, responses);
    return responses;
}

std::vector<Trial> Search::check(arma::mat directions) {
    if (directions.n_cols == 1 && latest_is_check_ &&
        norms.start_space().column_norms(directions - directions_.col(0))(0) == 0) {
        return {trial(0)};
    }
    checking_ = true;
    forecast_everywhere(std::move(directions));
    checking_ = false;
    std::vector<Trial> trials;
    for (arma::uword column = 0; column < directions_.n_cols; ++column) {
        trials.push_back(trial(column));
    }

    return trials;
}

bool Search::measure_floor() {
    if (!std::exchange(floor_measured_, true)) {
        arma::mat tiny = norms.start_space().gaussian(1, stream(7));
        tiny *= tiny_length / norms.start_space().column_norms(tiny)(0);
        forecast_everywhere(std::move(tiny));
        if (const double moved = growths_(0) * tiny_length; moved > least_floor * best_.growth) {
            result.floor = moved * norms.amplitude();
        }
    }
    return result.floor.has_value();
}

void Search::set_offset(arma::vec offset) {
    if (samples_) {
        samples_->subtract(norms.in_target(offset));
    }
    offset_ = has_offset() ? arma::vec(offset_ + offset) : std::move(offset);
}

void Search::note_growth(double growth, std::size_t runs) {
    arma::vec& known = result.growth_by_run;
    known.resize(std::max<arma::uword>(known.n_elem, runs));
    known(runs - 1) = std::max(known(runs - 1), growth);
}

void Search::warn(const std::string& text) {
    if (std::ranges::count(result.warnings, text) == 0) {
        result.warnings.push_back(text);
        if (options.on_warning) {
            options.on_warning(text);
        }
    }
}

} // namespace wingbeat::internal
