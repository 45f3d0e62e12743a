// From a method's proposal to the result: every growth is measured by a true forecast, the answer
// is never below the best forecast that was run, and what makes it doubtful is said.
#include "wingbeat/methods/methods.hpp"

#include <fmt/format.h>

namespace wingbeat::internal {
namespace {

/// Above these shares, the result deserves a warning.
constexpr double growth_mismatch = 0.1;
constexpr double noise_share = 0.01;

constexpr double equal_growth = 1e-9;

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

arma::mat at_amplitude(const Norms& norms, arma::mat directions) {
    norms.keep_in_bounds(directions);
    norms.scale_to_amplitude(directions);
    return directions;
}

void warn_of_miss(Search& search, std::size_t index, double growth, double predicted) {
    const std::string miss =
        fmt::format("perturbation {} grew by {:.4g}, far from the predicted {:.4g}", index + 1,
                    growth, predicted);
    if (!search.floor_was_measured() && search.offset_share() > 0) {
        search.warn(miss + ", and all responses share an offset: the model probably has switches "
                           "that put a floor under every response. If so, raise the amplitude; two "
                           "more runs would tell");
    } else {
        search.warn(miss + ": the amplitude is too large for the model to respond linearly, or too "
                           "small for its noise");
    }
}

void warn_of_noise(Search& search, double growth) {
    const Result& result = search.result;
    const double amplitude = search.norms.amplitude();
    if (growth == 0) {
        search.warn("every forecast equals the control: the model ignores its input, its output is "
                    "stale, or the amplitude is lost in rounding");
    }
    if (const double noise = result.noise.value_or(0); noise > noise_share * growth) {
        search.warn(fmt::format("the model is not repeatable: two control runs differ by {:.3g} "
                                "times the amplitude, and that noise counts as growth",
                                noise));
    }
    if (const double rounding = search.watch.output_rounding();
        rounding > 2 * noise_share * growth) {
        search.warn(
            fmt::format("the model's output is rounded by {:.3g} times the amplitude, and "
                        "that noise counts as growth: write it with more precision, or raise "
                        "the amplitude",
                        rounding));
    }
    if (result.floor) {
        search.warn(
            fmt::format("the model has a floor, as switches give it: a perturbation a hundred "
                        "times smaller still moves its output by {:.3g} times the amplitude, "
                        "which counts as growth. Raise the amplitude, to {:.2g} or more",
                        *result.floor / amplitude,
                        search.problem.amplitude * std::max(2.0, 5 * *result.floor / amplitude)));
    }
}

/// The trials of the answer. The first is checked alone, since the others depend on it.
std::vector<Trial> measure(Search& search, Proposal& proposal) {
    const Norms& norms = search.norms;
    const std::size_t count = search.options.count;
    // The square H leaves out part of the growth by design, and is asked for by name.
    const bool square = search.options.hessenberg == Hessenberg::square && search.result.residual;
    const auto compare = [&](std::size_t index, double growth) {
        const double predicted = proposal.predicted(index);
        const bool missed = std::abs(growth - predicted) >
                            growth_mismatch * std::max(growth, proposal.predicted.max());
        if (missed && !square && !search.result.floor) {
            warn_of_miss(search, index, growth, predicted);
        }
        return missed;
    };

    std::vector<Trial> trials = proposal.is_best_trial
                                    ? std::vector<Trial>(1)
                                    : search.check(at_amplitude(norms, proposal.directions.col(0)));
    bool warned = !proposal.predicted.is_empty() && compare(0, trials[0].growth);
    const bool replaced = !square && search.problem.amplitude_weights.is_empty() &&
                          search.best_trial().growth > (1 + equal_growth) * trials[0].growth;
    if (replaced) {
        trials[0] = search.best_trial();
    }
    if (count > 1) {
        const bool as_proposed = !replaced && proposal.directions.n_cols == count;
        arma::mat all = arma::join_rows(
            trials[0].direction,
            as_proposed ? arma::mat(proposal.directions.tail_cols(count - 1))
                        : orthogonal_rest(search, trials[0].direction, proposal.directions));
        keep_orthogonal_in_bounds(norms, all);
        std::ranges::move(search.check(at_amplitude(norms, all.tail_cols(count - 1))),
                          std::back_inserter(trials));
    }
    if (replaced || proposal.predicted.n_elem < count) {
        proposal.predicted.reset();
        std::ranges::stable_sort(trials, std::greater(), &Trial::growth);
    }
    for (std::size_t index = 1; index < proposal.predicted.n_elem && !warned; ++index) {
        warned = compare(index, trials[index].growth);
    }
    return trials;
}

} // namespace

bool floor_spoils(Search& search, const Proposal& proposal) {
    if (search.floor_was_measured()) {
        return search.result.floor.has_value();
    }
    if (search.offset_share() == 0 || (search.options.runs > 0 && search.remaining() < 2)) {
        return false;
    }
    // This is the final check if it agrees, as it does when a linear model's columns are alike.
    const double growth =
        search.check(at_amplitude(search.norms, proposal.directions.col(0)))[0].growth;
    return growth < (1 - growth_mismatch) * proposal.predicted(0) && search.measure_floor();
}

Result conclude(Search& search, Proposal proposal) {
    const std::vector<Trial> trials = measure(search, proposal);
    Result& result = search.result;
    const Norms& norms = search.norms;
    arma::mat directions = std::move(proposal.directions);
    directions.set_size(norms.start().size(), trials.size());
    result.growth.set_size(trials.size());
    result.evolved.set_size(trials[0].evolved.n_elem, search.options.evolved ? trials.size() : 0);
    for (std::size_t index = 0; index < trials.size(); ++index) {
        directions.col(index) = trials[index].direction;
        result.growth(index) = trials[index].growth;
        if (search.options.evolved) {
            result.evolved.col(index) = trials[index].evolved;
        }
    }
    if (const double least = norms.start_space().column_norms(directions).min();
        least < 0.99 && search.problem.amplitude_weights.is_empty()) {
        search.warn(fmt::format(
            "the bounds leave a perturbation room for only {:.0f}% of the amplitude", 100 * least));
    }
    result.perturbations = norms.start().increments_along(std::move(directions), norms.amplitude());
    result.singular_values = proposal.predicted.is_empty() ? result.growth : proposal.predicted;
    result.model_runs = search.forecasts.runs();
    warn_of_noise(search, result.growth.max());

    search.note_growth(result.growth.max(), result.model_runs);
    double known = 0;
    result.growth_by_run.transform([&](double growth) {
        return known = std::min(std::max(known, growth), result.growth.max());
    });
    return std::move(result);
}

} // namespace wingbeat::internal
