#include "wingbeat/search/search.hpp"

namespace wingbeat::internal {

Search::Search(const Problem& given, const Options& chosen)
    : problem(given), options(chosen),
      forecasts(std::shared_ptr<const Problem>(std::shared_ptr<void>(), &given)),
      norms(forecasts.norms()), budget(given, norms, chosen) {
    forecasts.judge_all(options.refuse_stale, [this](const std::string& text) { warn(text); });
    if (options.progress) {
        forecasts.on_runs = [this](std::size_t done) {
            options.progress(done, std::max(done, budget.planned_runs()));
        };
    }
}

void Search::begin() {
    if (forecasts.runs() == 0) {
        forecasts.control();
        if (options.check_noise) {
            result.noise = forecasts.measure_noise();
        }
    }
}

std::size_t Search::remaining() const {
    const std::size_t controls = budget.overhead - options.count;
    const std::size_t spent = std::max(forecasts.runs(), controls) - controls;
    return budget.forecasts - std::min(spent, budget.forecasts);
}

Trial Search::Block::trial(arma::uword column) const {
    return {directions.col(column), growths(column),
            evolved.is_empty() ? arma::vec() : arma::vec(evolved.col(column))};
}

Search::Block Search::run(arma::mat directions, bool are_answers) {
    begin();
    norms.keep_in_bounds(directions);
    const arma::vec lengths = norms.start_space().column_norms(directions);
    const arma::uvec whole = arma::abs(lengths - 1) <= 1e-6;
    Block block{directions};
    block.responses = forecasts.evolve(std::move(directions),
                                       are_answers        ? Role::answer
                                       : arma::all(whole) ? Role::survey
                                                          : Role::other,
                                       options.evolved ? &block.evolved : nullptr);
    const Space& end = norms.end_space();
    block.growths = (norms.has_target() ? end.column_norms(norms.in_target(block.responses))
                                        : end.column_norms(block.responses)) /
                    lengths;
    block.growths.replace(arma::datum::nan, 0);
    for (arma::uword column = 0; column < whole.n_elem; ++column) {
        if (whole(column) == 1 && block.growths(column) > best_.growth) {
            best_ = block.trial(column);
            note_growth(best_.growth, forecasts.runs() + 1 + column - whole.n_elem);
        }
    }
    if (!forecasts.floor.offset.is_empty()) { // Growth is as measured, but sums must be linear.
        block.responses.each_col() -= forecasts.floor.offset;
    }
    return block;
}

arma::mat Search::forecast_everywhere(arma::mat directions) {
    return std::move(run(std::move(directions), false).responses);
}

arma::mat Search::forecast_unranked(arma::mat directions) {
    if (best_.growth < 0 || options.evolved || norms.bounded() || forecasts.floor.found()) {
        return forecast(std::move(directions));
    }
    return norms.in_target(forecasts.evolve(std::move(directions), Role::survey));
}

void Search::offer(Trial trial) {
    if (trial.growth > best_.growth && !options.evolved && !norms.bounded()) {
        best_ = std::move(trial);
    }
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
    Block block = run(std::move(directions), false);
    arma::mat responses = norms.in_target(std::move(block.responses));
    samples_->add(block.directions, responses);
    return responses;
}

const Trial& Search::check(arma::vec direction) {
    const auto equals = [&](const arma::vec& earlier, double sign) {
        return norms.start_space().column_norms(direction - sign * earlier)(0) < 1e-9;
    };
    for (const Trial& earlier : checked_) {
        if (equals(earlier.direction, 1)) {
            return earlier;
        }
    }
    std::erase_if(checked_, [&](const Trial& earlier) { return !equals(earlier.direction, -1); });
    const double before = std::max(best_.growth, 0.0);
    Block block = run(std::move(direction), true);
    checked_.reserve(2);
    Trial& trial = checked_.emplace_back();
    trial.growth = block.growths(0);
    trial.gain = trial.growth - before;
    trial.direction.steal_mem(block.directions);
    trial.evolved.steal_mem(block.evolved);
    trial.response.steal_mem(block.responses);
    return trial;
}

std::vector<Trial> Search::check_all(arma::mat directions) {
    checked_.clear();
    Block block = run(std::move(directions), true);
    block.responses.reset();
    std::vector<Trial> trials;
    trials.reserve(block.growths.n_elem);
    for (arma::uword column = 0; column < block.growths.n_elem; ++column) {
        trials.push_back(block.trial(column));
    }
    return trials;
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
