#include "runner/forecaster.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/problem.hpp"

namespace wingbeat::io {
namespace {

/// Hands a block to a forecaster, and numbers the runs of all forecasters together.
struct Dispatcher {
    Warn warn;
    std::vector<char> measured{};
    std::set<std::string> warned{};
    std::size_t runs = 0;

    arma::mat run(const Forecaster& forecaster, arma::mat states, std::span<Values> records,
                  OutputTimes& times) {
        const auto warn_once = [this](const std::string& text) {
            warned.insert(text).second ? warn(text) : void();
        };
        const std::size_t first_run = std::exchange(runs, runs + states.n_cols) + 1;
        const std::span values(states.memptr(), states.n_elem);
        forecaster({values, records, measured, times, first_run, [] {}, warn_once});
        return states;
    }
};

arma::cube stacked(std::vector<Values> records, std::size_t size) {
    arma::cube all(size, records.at(0).size() / size, records.size(), arma::fill::none);
    for (std::size_t index = 0; index < records.size(); ++index) {
        const Values one = std::move(records[index]); // Freed as the cube fills.
        if (one.size() != all.n_elem_slice) {
            throw ModelError("the forecasts of one block hold different numbers of times");
        }
        std::ranges::copy(one, all.slice_memptr(index));
    }
    return all;
}

} // namespace

Forecasters in_process(const Problem& problem) {
    const auto forecaster = [size = problem.state.n_elem](const auto& model) {
        return !model ? Forecaster() : [=](const Block& block) {
            // The built-in models work in place, so this makes no copy.
            const auto results =
                model(arma::mat(block.states.data(), size, block.states.size() / size, false));
            const double* next = results.memptr();
            if (block.records.empty() && next != block.states.data()) {
                std::copy_n(next, results.n_elem, block.states.begin());
            }
            for (Values& records : block.records) {
                records.assign(next, next + results.n_elem / block.records.size());
                next += records.size();
            }
        };
    };
    return {forecaster(problem.model), forecaster(problem.records), forecaster(problem.adjoint)};
}

void connect(Problem& problem, const Forecasters& forecasters, OutputTimes& times, Warn warn) {
    const auto shared = std::make_shared<Dispatcher>(Dispatcher{std::move(warn)});
    const arma::vec& weights = problem.norm.weights;
    for (std::size_t entry = 0; entry < problem.state.n_elem; ++entry) {
        shared->measured.push_back(static_cast<char>(std::isfinite(problem.state[entry]) &&
                                                     (weights.is_empty() || weights(entry) > 0)));
    }
    problem.model = [=, &times](arma::mat states) {
        return shared->run(forecasters.model, std::move(states), {}, times);
    };
    const auto record = [=, &times, &problem](arma::mat states) {
        std::vector<Values> records(states.n_cols);
        shared->run(forecasters.records, std::move(states), records, times);
        if (times.window > 0) {
            problem.window = times.window / 3600, problem.time_unit = "hours";
        }
        return stacked(std::move(records), problem.state.n_elem);
    };
    problem.records = forecasters.records ? record : RecordingModel();
    problem.adjoint = !forecasters.adjoint ? Model() : [=](arma::mat increments) {
        OutputTimes none;
        return shared->run(forecasters.adjoint, std::move(increments), {}, none);
    };
}

} // namespace wingbeat::io
