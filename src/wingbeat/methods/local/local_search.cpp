#include "wingbeat/methods/local/local_search.hpp"

#include "wingbeat/linalg/lanczos.hpp"
#include "wingbeat/support/require.hpp"

#include <fmt/format.h>

namespace wingbeat::internal {
namespace {

/// Bounded, so that time stays linear in n. A rough vector will do: real forecasts correct it.
constexpr std::size_t first_restarts = 5;
constexpr double lanczos_tolerance = 1e-7;

constexpr std::size_t probes_at_once = 16;
constexpr double least_new_share = 1e-7;

/// Refining ends before the budget does once forecasts no longer buy growth.
constexpr double least_gain = 1e-6;
constexpr int max_idle_rounds = 3;

/// Forecasts held back from probing: a try and a correction per vector, more from a large budget.
std::size_t refinement_reserve(const Search& search) {
    return std::max(2 * search.options.count, search.budget / 14);
}

} // namespace

LocalSearch::LocalSearch(Search& search)
    : search_(search), lattice_(search.evolve.problem(), search.evolve.coordinates()) {}

std::size_t LocalSearch::least_budget() const {
    return 1 + probe_count(lattice_) + refinement_reserve(search_);
}

double LocalSearch::bytes(const Search& search) {
    // A forecast is kept as a colour of A, or as a sample: two vectors and their working copies.
    const auto runs = static_cast<double>(search.budget);
    const auto refinements = static_cast<double>(refinement_reserve(search));
    const double working = 30 + 12 * static_cast<double>(search.options.count) + 2 * probes_at_once;
    return static_cast<double>(search.evolve.problem().state.n_elem) *
           (Probing::bytes_per_entry * runs + sizeof(double) * (4 * refinements + working));
}

double LocalSearch::measure_spread() {
    const Spread spread(lattice_, search_.remaining() - 1 - refinement_reserve(search_),
                        search_.stream(1));
    const arma::vec response = search_.evolve.everywhere(spread.impulses());
    samples_.add(spread.impulses(), search_.evolve.in_target(response));
    spacing_ = spread.best_spacing(response);
    return spacing_.leak;
}

Probing& LocalSearch::probing() {
    return probing_ ? *probing_ : probing_.emplace(lattice_, spacing_, search_.stream(2));
}

double LocalSearch::measure_contrast() {
    const arma::vec probe = probing().probe(probed_);
    const arma::vec response = search_.evolve(probe);
    samples_.add(probe, response);
    probing().record(probed_, response);
    const arma::vec growths = probing().point_growths(probed_++);
    const double typical = std::sqrt(arma::mean(arma::square(growths)));
    return typical > 0 ? std::log(growths.max() / typical) : 0;
}

void LocalSearch::probe_remaining_colours() {
    while (probed_ < probing().colours()) {
        arma::mat block(lattice_.size(), std::min(probes_at_once, probing().colours() - probed_));
        for (arma::uword column = 0; column < block.n_cols; ++column) {
            block.col(column) = probing().probe(probed_ + column);
        }
        block = search_.evolve(std::move(block));
        block.each_col([&](const arma::vec& response) { probing().record(probed_++, response); });
    }
}

/// The leading vectors of A + (Y V - A V) V^T: the approximation, made exact on the samples V.
arma::mat LocalSearch::predict(const arma::mat& start, std::size_t restarts) {
    const Probing& a = probing();
    const arma::mat& v = samples_.directions;
    arma::mat miss;
    a.times(v, miss);
    miss = samples_.increments - miss;
    arma::mat image; // Reused: fresh memory for each product would cost more than the product.
    const Model normal = [&](arma::mat block) {
        a.times(block, image);
        image += miss * arma::mat(v.t() * block);
        a.transpose_times(image, block);
        block += v * arma::mat(miss.t() * image);
        return block;
    };
    return leading_eigenvectors(normal, start, search_.options.count, {lanczos_tolerance, restarts})
        .vectors;
}

bool LocalSearch::try_out(arma::mat candidates) {
    arma::mat fresh(lattice_.size(), 0);
    candidates = arma::normalise(candidates);
    candidates.each_col([&](arma::vec& candidate) {
        for (int pass = 0; pass < 2; ++pass) {
            candidate -= samples_.directions * arma::vec(samples_.directions.t() * candidate);
            candidate -= fresh * arma::vec(fresh.t() * candidate);
        }
        if (fresh.n_cols < search_.remaining() && arma::norm(candidate) > least_new_share) {
            fresh.insert_cols(fresh.n_cols, arma::normalise(candidate));
        }
    });
    if (fresh.is_empty()) {
        return false;
    }
    const arma::mat increments = search_.evolve(fresh);
    if (!search_.result.prediction_error) {
        arma::mat predicted;
        probing().times(fresh.col(0), predicted);
        const double scale = std::max(arma::norm(increments.col(0)), arma::norm(predicted));
        search_.result.prediction_error =
            scale > 0 ? arma::norm(increments.col(0) - predicted) / scale : 0;
    }
    samples_.directions.insert_cols(samples_.directions.n_cols, fresh);
    samples_.increments.insert_cols(samples_.increments.n_cols, increments);
    return true;
}

SingularVectors LocalSearch::best_sampled() const {
    SingularVectors best = leading_singular_vectors(samples_.increments, search_.options.count);
    best.vectors = samples_.directions * best.vectors;
    return best;
}

SingularVectors LocalSearch::finish() {
    probe_remaining_colours();
    arma::mat candidates = predict(arma::mat(lattice_.size(), 0), first_restarts);
    try_out(candidates);
    try_out(search_.start(search_.remaining() / 2));
    SingularVectors best = best_sampled();
    for (int idle = 0; search_.remaining() > 0 && idle < max_idle_rounds;) {
        if (!try_out(predict(best.vectors, 0))) {
            break;
        }
        const double before = arma::accu(best.values);
        best = best_sampled();
        idle = arma::accu(best.values) > (1 + least_gain) * before ? 0 : idle + 1;
    }

    Result& result = search_.result;
    result.method = Method::local;
    result.dimension = samples_.directions.n_cols;
    result.stop_reason = search_.remaining() == 0 ? "budget" : "stalled";
    result.explanation +=
        fmt::format("local probing at spacing {} with {} probes", spacing_text(), probed_);
    return best;
}

std::string LocalSearch::spacing_text() const {
    std::vector<std::size_t> colours;
    for (std::size_t axis = 0; axis < lattice_.rank(); ++axis) {
        if (!lattice_.whole(axis)) {
            colours.push_back(spacing_.axes[axis].colours);
        }
    }
    return colours.empty() ? "1" : fmt::format("{}", fmt::join(colours, " x "));
}

SingularVectors search_local(Search& search) {
    require(search.evolve.space().ranks.count == 1,
            "local probing cannot work on slices of the state; use block Arnoldi");
    search.require_room(LocalSearch::bytes(search), "local probing");
    LocalSearch local(search);
    require(search.budget >= local.least_budget(),
            "local probing on this grid takes at least {} runs, but only {} are allowed",
            local.least_budget() + search.overhead, search.budget + search.overhead);
    local.measure_spread();
    return local.finish();
}

} // namespace wingbeat::internal
