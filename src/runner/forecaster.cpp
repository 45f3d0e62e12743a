#include "runner/forecaster.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/problem.hpp"

#include <memory>
#include <set>

namespace wingbeat::io {
namespace {

/// The built-in models work in place, so this makes no copy.
arma::mat view_of(const Block& block, std::size_t size) {
    return {block.states.data(), size, block.states.size() / size, false};
}

Forecaster forecaster_of(const Model& model, std::size_t size) {
    if (!model) {
        return {};
    }
    return [model, size](const Block& block) {
        const arma::mat results = model(view_of(block, size));
        if (results.memptr() != block.states.data()) {
            std::ranges::copy(results, block.states.begin());
        }
    };
}

Forecaster recorder_of(const RecordingModel& model, std::size_t size) {
    if (!model) {
        return {};
    }
    return [model, size](const Block& block) {
        const arma::cube results = model(view_of(block, size));
        for (std::size_t index = 0; index < block.records.size(); ++index) {
            block.records[index].assign(results.begin_slice(index), results.end_slice(index));
        }
    };
}

struct RunCounter {
    Warn warn;
    std::set<std::string> warned;
    std::vector<char> measured;
    std::size_t runs = 0;
    std::size_t forecast_times = 0;
    std::size_t adjoint_times = 0;

    Block block(arma::mat& states, std::span<Values> records, std::size_t& times) {
        const std::size_t first_run = std::exchange(runs, runs + states.n_cols) + 1;
        const auto warn_once = [this](const std::string& warning) {
            if (warned.insert(warning).second) {
                warn(warning);
            }
        };
        return {{states.memptr(), states.n_elem},
                records,
                measured,
                times,
                first_run,
                [] {},
                warn_once};
    }
};

Model model_of(Forecaster forecaster, std::shared_ptr<RunCounter> counter,
               std::size_t RunCounter::*times) {
    if (!forecaster) {
        return {};
    }
    return [forecaster = std::move(forecaster), counter = std::move(counter),
            times](arma::mat states) {
        forecaster(counter->block(states, {}, *counter.*times));
        return states;
    };
}

RecordingModel recording_model_of(Forecaster forecaster, std::shared_ptr<RunCounter> counter) {
    if (!forecaster) {
        return {};
    }
    return [forecaster = std::move(forecaster), counter = std::move(counter)](arma::mat states) {
        std::vector<Values> records(states.n_cols);
        forecaster(counter->block(states, records, counter->forecast_times));
        arma::cube all(states.n_rows, records.at(0).size() / states.n_rows, states.n_cols,
                       arma::fill::none);
        for (std::size_t index = 0; index < records.size(); ++index) {
            const Values one = std::move(records[index]); // Freed as the cube fills.
            if (one.size() != all.n_elem_slice) {
                throw ModelError("the forecasts of one block hold different numbers of times");
            }
            std::ranges::copy(one, all.slice_memptr(index));
        }
        return all;
    };
}

} // namespace

Forecasters in_process(const Problem& problem) {
    const std::size_t size = problem.state.n_elem;
    return {forecaster_of(problem.model, size), recorder_of(problem.records, size),
            forecaster_of(problem.adjoint, size)};
}

void connect(Problem& problem, Forecasters forecasters, Warn warn) {
    const auto counter = std::make_shared<RunCounter>();
    counter->warn = std::move(warn);
    const arma::vec& weights = problem.norm.weights;
    counter->measured.resize(problem.state.n_elem);
    for (std::size_t entry = 0; entry < problem.state.n_elem; ++entry) {
        counter->measured[entry] = static_cast<char>(std::isfinite(problem.state[entry]) &&
                                                     (weights.is_empty() || weights(entry) > 0));
    }
    problem.model = model_of(std::move(forecasters.model), counter, &RunCounter::forecast_times);
    problem.records = recording_model_of(std::move(forecasters.records), counter);
    problem.adjoint = model_of(std::move(forecasters.adjoint), counter, &RunCounter::adjoint_times);
}

} // namespace wingbeat::io
