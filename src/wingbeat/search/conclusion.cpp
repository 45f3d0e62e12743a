// From a method's proposal to the result: every growth is measured by a true forecast, the answer
// is never below the best forecast that was run, and what makes it doubtful is said.
#include "wingbeat/search/conclusion.hpp"

#include "wingbeat/search/combining.hpp"

#include <fmt/format.h>

namespace wingbeat::internal {
namespace {

constexpr double equal_growth = 1e-9;
constexpr double same_shape = 0.95;

/// `count` directions orthogonal to the first trial, from the proposal as far as it has them.
arma::mat orthogonal_rest(const Search& search, const arma::vec& first, const arma::mat& proposed) {
    const std::size_t count = search.options.count;
    Basis basis(search.norms.start_space(), count + 1 + proposed.n_cols);
    arma::mat block = arma::join_rows(first, arma::shift(proposed, -1, 1));
    basis.extend(block);
    basis.fill_to(count, search.stream(8));
    basis.copy_columns(1, count - 1, block);
    return block;
}

/// Bounds bend each direction, so it is made orthogonal to the earlier ones again, in turns.
void keep_orthogonal_in_bounds(const Norms& norms, arma::mat& directions) {
    constexpr int turns = 30;
    for (arma::uword column = 1; norms.bounded() && column < directions.n_cols; ++column) {
        arma::mat earlier = directions.head_cols(column);
        earlier.each_row() /= norms.start_space().column_norms(earlier).t();
        arma::mat direction = directions.col(column);
        for (int turn = 0; turn < turns; ++turn) {
            arma::mat overlap = earlier.t() * direction;
            norms.start_space().sum(overlap);
            if (turn > 0 && arma::norm(overlap) < equal_growth) {
                break;
            }
            direction -= earlier * overlap;
            direction /= norms.start_space().column_norms(direction)(0);
            norms.keep_in_bounds(direction);
        }
        directions.col(column) = direction;
    }
}

void warn_of_miss(Search& search, std::size_t index, double growth, double predicted) {
    search.warn(
        fmt::format("perturbation {} grew by {:.4g}, far from the predicted {:.4g}{}", index + 1,
                    growth, predicted,
                    search.forecasts.suspects_floor()
                        ? ". The model probably has switches, which add noise to every forecast. "
                          "If so, raise the amplitude; two more runs would tell"
                        : ": the amplitude is too large for the model to respond linearly, or too "
                          "small for its noise"));
}

bool keeps_its_shape(const Norms& norms, const Trial& trial) {
    const Space& space = norms.start_space();
    const arma::vec evolved = norms.as_directions(trial.response);
    const double length = space.column_norms(evolved)(0) * space.column_norms(trial.direction)(0);
    arma::vec overlap{arma::dot(trial.direction, evolved) / length};
    space.sum(overlap);
    return !(std::abs(overlap(0)) < same_shape);
}

/// The square H leaves out part of the growth by design, and is asked for by name.
bool is_the_papers_vector(const Search& search) {
    return search.options.hessenberg == Hessenberg::square && search.result.residual;
}

/// The first direction, with the better sign if there is a run to spare.
Trial check_first(Search& search, const Proposal& proposal) {
    if (proposal.is_best_trial || proposal.directions.n_cols == 0) {
        return {};
    }
    const arma::vec direction = search.norms.at_amplitude(proposal.columns(0, 1));
    const bool has_spare_run = search.options.runs > 0 && search.remaining() > 0;
    const Trial* trial = &search.check(direction);
    if (!proposal.doubt.empty() && responses_are_clean(search) &&
        !keeps_its_shape(search.norms, *trial)) {
        search.warn(proposal.doubt);
    }
    if (has_spare_run && !confirms_linearity(*trial, proposal) && !is_the_papers_vector(search)) {
        const double growth = trial->growth;
        const bool better = search.check(-direction).growth > (1 + equal_growth) * growth;
        trial = &search.check((better ? -1.0 : 1.0) * direction);
    }
    return {trial->direction, trial->growth, trial->evolved};
}

/// Adds the trials after the first.
void check_rest(Search& search, Proposal& proposal, bool as_proposed, std::vector<Trial>& trials) {
    const Norms& norms = search.norms;
    const std::size_t count = search.options.count;
    if (!as_proposed || norms.bounded()) {
        const arma::mat proposed =
            proposal.lengthen ? proposal.lengthen(proposal.directions) : proposal.directions;
        proposal.lengthen = nullptr;
        proposal.directions =
            arma::join_rows(trials[0].direction,
                            as_proposed ? arma::mat(proposed.tail_cols(count - 1))
                                        : orthogonal_rest(search, trials[0].direction, proposed));
        keep_orthogonal_in_bounds(norms, proposal.directions);
    }
    while (trials.size() < count) {
        const std::size_t width = search.budget.at_once(count - trials.size());
        std::ranges::move(
            search.check_all(norms.at_amplitude(proposal.columns(trials.size(), width))),
            std::back_inserter(trials));
    }
}

/// The trials of the answer. The first is checked alone, since the others depend on it.
std::vector<Trial> measure(Search& search, Proposal& proposal) {
    const std::size_t count = search.options.count;
    const auto misses = [&](std::size_t index, double growth) {
        const double predicted = proposal.predicted(index);
        const bool missed = std::abs(growth - predicted) >
                            growth_mismatch * std::max(growth, proposal.predicted.max());
        if (missed && !is_the_papers_vector(search) && responses_are_clean(search)) {
            warn_of_miss(search, index, growth, predicted);
        }
        return missed;
    };

    Trial first = check_first(search, proposal);
    bool warned = !proposal.predicted.is_empty() && misses(0, first.growth);
    const bool replaced =
        first.growth < 0 ||
        (!is_the_papers_vector(search) && search.problem.amplitude_weights.is_empty() &&
         search.best_trial().growth > (1 + equal_growth) * first.growth);
    std::vector<Trial> trials;
    trials.reserve(count);
    trials.push_back(replaced ? Trial(search.best_trial()) : std::move(first));
    if (count > 1) {
        check_rest(search, proposal, !replaced && proposal.directions.n_cols == count, trials);
    }
    if (replaced || proposal.predicted.n_elem < count) {
        proposal.predicted.reset();
        std::ranges::stable_sort(trials, std::greater(), &Trial::growth);
    }
    for (std::size_t index = 1; index < proposal.predicted.n_elem && !warned; ++index) {
        warned = misses(index, trials[index].growth);
    }
    return trials;
}

} // namespace

Result conclude(Search& search, Proposal proposal) {
    std::vector<Trial> trials = measure(search, proposal);
    proposal.directions.reset();
    Result& result = search.result;
    const Norms& norms = search.norms;
    const std::size_t count = trials.size();
    result.growth.set_size(count);
    result.perturbations.set_size(search.problem.state.n_elem, count);
    result.evolved.set_size(trials[0].evolved.n_elem, search.options.evolved ? count : 0);
    double shortest = 1;
    for (std::size_t index = 0; index < count; ++index) {
        Trial trial = std::move(trials[index]); // Each is freed as its column fills.
        shortest = std::min(shortest, norms.start_space().column_norms(trial.direction)(0));
        result.growth(index) = trial.growth;
        result.perturbations.col(index) =
            norms.start().increments_along(std::move(trial.direction), norms.amplitude());
        if (search.options.evolved) {
            result.evolved.col(index) = trial.evolved;
        }
    }
    if (shortest < 0.99 && search.problem.amplitude_weights.is_empty()) {
        search.warn(fmt::format("the bounds leave a perturbation room for only {:.0f}% of the "
                                "amplitude",
                                100 * shortest));
    }
    if (search.options.evolved) {
        result.control = search.forecasts.raw_control();
    }
    result.singular_values = proposal.predicted.is_empty() ? result.growth : proposal.predicted;
    result.predicted = proposal.predicted;
    if (proposal.predicted.is_empty() || result.dimension == 1) { // One forecast only repeats.
        result.predicted = arma::vec(count, arma::fill::value(arma::datum::nan));
    }

    search.note_growth(result.growth.max(), search.forecasts.runs());
    double known = 0;
    result.growth_by_run.transform([&](double growth) {
        return known = std::min(std::max(known, growth), result.growth.max());
    });
    return finish_search(search, result.growth.max());
}

Result finish_search(Search& search, double growth) {
    const Forecasts& forecasts = search.forecasts;
    forecasts.judge_answer(growth);
    search.result.model_runs = forecasts.runs();
    if (forecasts.floor.found()) {
        search.result.floor = forecasts.floor.height.value_or(0) * search.norms.amplitude();
    }
    return std::move(search.result);
}

} // namespace wingbeat::internal
