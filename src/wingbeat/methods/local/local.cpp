#include "wingbeat/methods/local/local.hpp"

#include "wingbeat/search/climb.hpp"
#include "wingbeat/search/combining.hpp"
#include "wingbeat/search/refinement.hpp"
#include "wingbeat/support/require.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace wingbeat::internal {
namespace {

constexpr std::size_t probes_at_once = 16;
constexpr std::size_t least_probes_before_climb = 10;
constexpr double weak_probe = 0.05;
constexpr double poor_prediction = 0.3;

/// Forecasts held back from probing: a try and a correction per vector, more from a large budget.
std::size_t refinement_reserve(const Search& search) {
    return std::max(2 * search.options.count, search.budget.forecasts / 14);
}

} // namespace

LocalProbing::LocalProbing(Search& search)
    : search_(search), start_(search.problem, search.norms.start()),
      end_(search.norms.alike() ? nullptr
                                : std::make_unique<Lattice>(search.problem, search.norms.end())) {}

std::size_t LocalProbing::least_budget() const {
    return 1 + probe_count(start_) + refinement_reserve(search_);
}

double LocalProbing::bytes(const Search& search) {
    // A forecast is kept as a colour of A, or as a sample of two vectors.
    const auto runs = static_cast<double>(search.budget.forecasts);
    const double working = 30 + 12 * static_cast<double>(search.options.count) + 2 * probes_at_once;
    return static_cast<double>(search.problem.state.n_elem) * sizeof(double) * (2 * runs + working);
}

double LocalProbing::measure_spread() {
    const std::size_t probes = search_.remaining() - 1 - refinement_reserve(search_);
    spread_ = std::make_unique<Spread>(start_, probes, search_.stream(1));
    arma::mat impulses = spread_->impulses();
    search_.norms.keep_in_bounds(impulses);
    impulse_response_ = search_.forecast_everywhere(impulses);
    search_.keep_samples(3);
    search_.samples().add(impulses, search_.norms.in_target(impulse_response_));
    spacing_ = spread_->best_spacing(end(), impulse_response_, probes);
    return spacing_.leak;
}

bool LocalProbing::prepares_to_climb() {
    const auto probes = 3 * search_.remaining() / 10;
    if (probes < std::max(least_probes_before_climb, probe_count(start_)) || !may_climb(search_)) {
        return false;
    }
    const Spacing fewer = spread_->best_spacing(end(), impulse_response_, probes);
    climbing_ = fewer.leak < 0.1 && (search_.forecasts.nonlinear ||
                                     is_nonlinear(search_, -spread_->impulses(),
                                                  -search_.norms.in_target(impulse_response_)));
    if (climbing_) {
        spacing_ = fewer;
        probing_.reset();
        probed_ = 0;
    }
    return climbing_;
}

Probing& LocalProbing::probing() {
    if (!probing_) {
        probing_ = std::make_unique<Probing>(start_, end(), spacing_, search_.stream(2));
        response_sum_.zeros(end().size());
    }
    return *probing_;
}

LocalProbing::Test LocalProbing::test_fastest_point() {
    const arma::vec probed = search_.sample(probing().probe(probed_));
    probing().record(probed_, probed);
    response_sum_ += probed;
    arma::vec impulse(start_.size());
    impulse(probing().fastest_point(probed_++)) = 1;
    search_.norms.keep_in_bounds(impulse);
    const arma::vec predicted = apply(impulse);
    const arma::vec response = search_.sample(impulse);
    const double growth = arma::norm(response);
    const double scale = std::max(growth, arma::norm(predicted));
    return {.error = scale > 0 ? arma::norm(response - predicted) / scale : 0,
            .promised =
                scale > 0 ? arma::norm(predicted) / arma::norm(impulse) / arma::norm(probed) : 0,
            .contrast = growth > 0 ? growth / arma::norm(impulse) / arma::norm(probed) : 0};
}

void LocalProbing::probe_remaining_colours() {
    while (probed_ < probing().colours() && search_.remaining() > 0) {
        arma::mat block(start_.size(), std::min({probes_at_once, probing().colours() - probed_,
                                                 search_.remaining()}));
        for (arma::uword column = 0; column < block.n_cols; ++column) {
            block.col(column) = probing().probe(probed_ + column);
        }
        if (climbing_) {
            block = search_.forecast(weak_probe * block) / weak_probe;
        } else {
            block = search_.forecast(std::move(block));
        }
        block.each_col([&](const arma::vec& response) {
            probing().record(probed_++, response);
            response_sum_ += response;
        });
    }
}

arma::mat LocalProbing::apply(const arma::mat& directions) {
    arma::mat responses;
    probing_->times(directions, responses);
    return responses;
}

arma::mat LocalProbing::transpose(const arma::mat& responses) {
    arma::mat directions;
    probing_->transpose_times(responses, directions);
    return directions;
}

void LocalProbing::probe() {
    spread_.reset();
    impulse_response_.reset();
    probe_remaining_colours();
    response_sum_ /= static_cast<double>(probed_);
    if (discard_if_noise(search_, response_sum_)) {
        probing().subtract(response_sum_);
    }
    response_sum_.reset();
    search_.keep_samples(search_.remaining());
    Result& result = search_.result;
    result.method = Method::local;
    result.explanation +=
        fmt::format("local probing at spacing {} with {} probes", spacing_text(), probed_);
}

Proposal LocalProbing::finish() {
    probe();
    search_.result.dimension = probed_;
    return climbing_ ? climb(search_, *this, plan().first) : refine(search_, *this);
}

void LocalProbing::report() {
    if (const double error = search_.result.prediction_error.value_or(0);
        error > poor_prediction && responses_are_clean(search_)) {
        search_.warn(fmt::format(
            "local probing missed a new forecast by {:.0f}%, because perturbations spread further "
            "than its probes lie apart. Records would help: have the model write 10 to 20 times "
            "in the window. Or allow more runs, mark periodic axes, or shorten the window",
            100 * error));
    }
}

std::string LocalProbing::spacing_text() const {
    std::vector<std::size_t> colours;
    for (std::size_t axis = 0; axis < start_.rank(); ++axis) {
        if (!start_.whole(axis)) {
            colours.push_back(spacing_.axes[axis].colours);
        }
    }
    return colours.empty() ? "1" : fmt::format("{}", fmt::join(colours, " x "));
}

namespace {

std::unique_ptr<LocalProbing> with_spacing(Search& search) {
    require(search.problem.ranks.count == 1,
            "local probing cannot work on slices of the state; use block Arnoldi");
    search.budget.require_room(LocalProbing::bytes(search), "local probing");
    auto local = std::make_unique<LocalProbing>(search);
    require(search.remaining() >= local->least_budget(),
            "local probing on this grid takes at least {} runs, but only {} are allowed",
            local->least_budget() + search.budget.overhead,
            search.remaining() + search.budget.overhead);
    local->measure_spread();
    return local;
}

} // namespace

Proposal by_local_probing(Search& search) { return with_spacing(search)->finish(); }

std::unique_ptr<Linearisation> from_local_probing(Search& search) {
    std::unique_ptr<LocalProbing> local = with_spacing(search);
    local->probe();
    return local;
}

} // namespace wingbeat::internal
