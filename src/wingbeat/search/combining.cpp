#include "wingbeat/search/combining.hpp"

namespace wingbeat::internal {
namespace {

constexpr double above_floor = 10; ///< A clean response, over the floor.
constexpr std::size_t offset_forecasts = 4;
constexpr double offset_length = 0.05;

bool has_floor(Search& search) {
    return search.forecasts.measure_floor(search.best_trial().growth, search.stream(7));
}

/// Column j of `responses` holds the offset shares(j) times.
SingularVectors leading_without_offset(const arma::mat& responses, const arma::vec& shares,
                                       std::size_t count) {
    const arma::vec offset = responses * shares / arma::dot(shares, shares);
    const arma::mat centred = responses - offset * shares.t();
    SingularVectors best = leading_singular_vectors(centred, count);
    // A true forecast holds the offset again, and so grows more with one sign.
    best.vectors.each_col([&](arma::vec& vector) {
        vector *= std::copysign(1.0, arma::dot(arma::normalise(offset), centred * vector));
    });
    return best;
}

/// Whether the offset that the responses share proves to be a floor.
bool floor_spoils(Search& search, const Proposal& proposal) {
    if (!search.forecasts.suspects_floor() || (search.options.runs > 0 && search.remaining() < 2)) {
        return search.forecasts.floor.found();
    }
    // This is the final check if it agrees, as it does when a linear model's columns are alike.
    const double growth =
        search.check(search.norms.at_amplitude(proposal.directions.col(0))).growth;
    return growth < (1 - growth_mismatch) * proposal.predicted(0) && has_floor(search);
}

Proposal best_of(Search& search, const arma::mat& responses, const arma::vec& shares,
                 const BlockMap& lengthen) {
    const std::size_t count = std::min<std::size_t>(search.options.count, responses.n_cols);
    SingularVectors best = leading_singular_vectors(responses, count);
    Proposal proposal{lengthen(std::move(best.vectors)), best.values};
    if (floor_spoils(search, proposal) && count < responses.n_cols) {
        best = leading_without_offset(responses, shares, count);
        proposal = {lengthen(std::move(best.vectors)), best.values};
    }
    return proposal;
}

void take_out_offset(Search& search, const arma::vec& offset) {
    if (search.has_samples()) {
        search.samples().subtract(search.norms.in_target(offset));
    }
    arma::vec& known = search.forecasts.floor.offset;
    known = known.is_empty() ? offset : arma::vec(known + offset);
}

} // namespace

bool is_nonlinear(Search& search, const arma::vec& direction, const arma::vec& predicted,
                  double share) {
    const double miss =
        arma::norm(search.norms.in_target(search.check(direction).response) - predicted);
    return search.forecasts.nonlinear = miss > share * arma::norm(predicted) && !has_floor(search);
}

std::size_t runs_left_for_survey(Search& search) {
    if (search.options.runs > 0 && search.remaining() > 0 && search.forecasts.suspects_floor()) {
        has_floor(search);
    }
    return search.remaining();
}

Proposal best_of_survey(Search& search, const arma::mat& responses, const BlockMap& lengthen) {
    return best_of(search, responses, arma::ones(responses.n_cols), lengthen);
}

Proposal best_of_samples(Search& search) {
    const Samples& samples = search.samples();
    return best_of(search, samples.responses(), samples.forecasts_in_each(),
                   [&](const arma::mat& vectors) { return samples.combine(vectors); });
}

bool discard_if_noise(Search& search, const arma::vec& mean_response) {
    const Forecasts& forecasts = search.forecasts;
    if (search.remaining() <= search.options.count ||
        !(forecasts.floor.found() || (forecasts.suspects_floor() && has_floor(search)))) {
        return false;
    }
    take_out_offset(search, mean_response);
    return true;
}

double length_for_clean_responses(Search& search, double growth) {
    if (!has_floor(search)) {
        return 1;
    }
    // The responses to tiny perturbations are all floor, and their mean is the offset.
    if (search.remaining() >= 6 * offset_forecasts) {
        arma::vec sum(search.norms.end().size());
        for (std::size_t index = 0; index < offset_forecasts; ++index) {
            sum += search.forecast_everywhere(offset_length *
                                              arma::normalise(search.norms.start_space().gaussian(
                                                  1, search.stream(9).split(index))));
        }
        take_out_offset(search, sum / offset_forecasts);
    }
    // What a direction adds to the floor is its true response; it may be too small to be seen.
    const double floor = search.forecasts.floor.height.value_or(0);
    const double signal =
        std::sqrt(std::max(growth * growth - floor * floor, 0.1 * growth * growth));
    return std::max(1.0, above_floor * floor / signal);
}

std::size_t runs_for_rivals(const Search& search) {
    return responses_are_clean(search) ? 0 : std::min<std::size_t>(5, search.remaining() / 3);
}

void try_rivals(Search& search) {
    const arma::mat two = search.samples().best(2).vectors;
    const arma::vec both = arma::normalise(arma::sum(two, 1));
    arma::mat rivals = arma::join_rows(arma::join_rows(-two, two.tail_cols(1)), both, -both);
    rivals.resize(rivals.n_rows, std::min<arma::uword>(rivals.n_cols, search.remaining()));
    if (rivals.n_cols > 0) {
        search.forecast(std::move(rivals));
    }
}

} // namespace wingbeat::internal
