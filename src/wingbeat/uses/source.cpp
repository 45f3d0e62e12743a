#include "wingbeat/uses/source.hpp"

#include "wingbeat/methods/methods.hpp"
#include "wingbeat/search/conclusion.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {
namespace {

constexpr std::size_t usual_runs = 32;

} // namespace

OwnProblem::OwnProblem(const Problem& given) : Problem(given) {
    if (records) {
        records = [this, &given](arma::mat states) {
            arma::cube written = given.records(std::move(states));
            std::tie(window, time_unit) = std::tie(given.window, given.time_unit);
            return written;
        };
    }
}

Options with_defaults(Options options, std::size_t checks) {
    options.method = options.method.value_or(Method::automatic);
    options.count = checks;
    if (options.runs == 0 && options.iterations == 0 && options.method != Method::full) {
        options.runs = usual_runs;
    }
    return options;
}

std::unique_ptr<Linearisation> linearise(Search& search) {
    const MethodEntry& entry = entry_of(search.budget.method);
    require(entry.linearise != nullptr,
            "the method {} gives no transpose, and finds only fast perturbations", entry.name);
    require(search.problem.ranks.count == 1, "this cannot work on slices of the state");
    return entry.linearise(search);
}

arma::mat teach(Search& search, Linearisation& linear, const arma::mat& directions) {
    const arma::vec predicted = linear.apply(directions.col(0));
    arma::mat responses = search.sample(directions);
    if (!linear.knows_only_samples()) {
        search.result.prediction_error = relative_error(predicted, responses.col(0));
    }
    linear.learn(responses);
    return responses;
}

Result finish_use(Search& search, Linearisation* linear) {
    if (linear != nullptr) {
        linear->report();
    }
    Result& result = search.result;
    result.headline.insert(0, result.headline.empty() || result.headline.starts_with(',')
                                  ? entry_of(result.method).headline
                                  : "");
    result.stop_reason = search.remaining() > 0 ? "stalled" : "budget";
    return finish_search(search, search.best_trial().growth);
}

} // namespace wingbeat::internal
