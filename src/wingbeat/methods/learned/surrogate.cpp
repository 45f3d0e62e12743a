#include "wingbeat/methods/learned/surrogate.hpp"

#include "wingbeat/support/parallel.hpp"

namespace wingbeat::internal {
namespace {

constexpr std::array filter_floors{0.0, 0.01, 0.03, 0.1, 0.3};
constexpr double least_delivered = 0.7; ///< Of the predicted growth; else the filter is too weak.
constexpr double small_error = 0.05;
constexpr double fastest_for_simpson = 5; ///< By the trapezoidal rule, which overstates it.
constexpr double hopeless_error = 100;

constexpr std::size_t least_entries_per_thread = 30000;

} // namespace

LearnedSurrogate::LearnedSurrogate(Search& search, Records& records, const Layout& layout,
                                   std::unique_ptr<Fit> fit, const Training& training,
                                   std::size_t threads)
    : search_(search), records_(records), layout_(layout), threads_(threads),
      into_transform_(search.problem,
                      search.norms.start().transforms() ? Model() : search.problem.norm.transform,
                      search.norms.state()),
      fit_(std::move(fit)), propagator_(layout, *fit_),
      path_(propagator_.path_along([&](std::size_t time) { return layout.control(time); },
                                   records.shelf())),
      // Random directions measure the Frobenius norm, which no singular value exceeds.
      most_growth_(2.5 * arma::norm(training.growths) *
                   std::sqrt(static_cast<double>(training.last_direction.n_elem) /
                             static_cast<double>(training.members.size()))) {
    choose_filter(training);
    choose_steps(training);
    choose_rule(training);
}

bool LearnedSurrogate::set_floor(std::size_t index) {
    floor_ = index;
    filter_->set_floor(filter_floors.at(index));
    return propagator_.use(*filter_, path_);
}

double LearnedSurrogate::error_on(const Training& training) {
    const double error = arma::norm(apply(training.last_direction) - training.last_response) /
                         arma::norm(training.last_response);
    return error < hopeless_error ? error : hopeless_error;
}

void LearnedSurrogate::choose_filter(const Training& training) {

    const std::span members(training.members);
    std::unique_ptr<Filter> best;
    std::size_t best_floor = 0;
    double least = hopeless_error;
    for (const Filter::Kind kind : {Filter::channels, Filter::rows, Filter::rows_and_channels}) {
        if (least < small_error || !Filter::suits(layout_.planes, kind)) {
            continue;
        }
        filter_ = std::make_unique<Filter>(layout_, kind, members.front());
        filter_->add(members.first(members.size() - 1));
        bool better = false;
        double previous = 0;
        for (std::size_t index = kind == Filter::channels ? 0 : 1;
             index < filter_floors.size() && least >= small_error; ++index) {
            const bool tame = set_floor(index);
            if (index > 0 && filter_->is_identity()) {
                continue;
            }
            const double error = tame ? error_on(training) : hopeless_error;
            // A stronger filter costs growth, so it has to predict clearly better. Near an error
            // of 1, any filter gains a little by predicting less.
            if (least == hopeless_error ||
                error < (least < 2 && error > 0.9 ? 0.5 : 0.95) * least) {
                better = true;
                best_floor = index;
            }
            if (index > 1 && tame && std::abs(error - previous) < 0.01 * error && error < 2) {
                break; // The spectrum has a sharp edge.
            }
            previous = error;
            least = std::min(least, error);
        }
        if (better) {
            best = std::move(filter_);
        }
    }
    filter_ = std::move(best);
    filter_->add(members.last(1));
    set_floor(best_floor);
}

void LearnedSurrogate::choose_steps(const Training& training) {
    for (error_ = error_on(training); error_ > small_error && propagator_.extra_steps < 3;) {
        ++propagator_.extra_steps;
        const double error = error_on(training);
        if (error > 0.9 * error_) {
            --propagator_.extra_steps;
            return;
        }
        error_ = error;
    }
}

void LearnedSurrogate::use_fit() {
    propagator_.refit(*fit_);
    propagator_.use(*filter_, path_);
}

void LearnedSurrogate::choose_rule(const Training& training) {
    if (error_ < small_error || propagator_.radius() > fastest_for_simpson) {
        return;
    }
    auto other = std::make_unique<Fit>(layout_, fit_->selection(), simpson_rule,
                                       records_.spare_bytes(), threads_);
    other->add(std::span(training.members).first(training.members.size() - 1));
    other->tune_on(training.members.back());
    const double error = error_;
    const int steps = std::exchange(propagator_.extra_steps, 0);
    std::swap(fit_, other);
    use_fit();
    choose_steps(training);
    if (error_ > 0.85 * error) {
        fit_ = std::move(other);
        propagator_.extra_steps = steps;
        use_fit();
    }
}

arma::mat LearnedSurrogate::propagate(const Propagator::Path& path, arma::mat block,
                                      bool transposed) const {
    const std::size_t threads_each = std::clamp<std::size_t>(
        threads_ / block.n_cols, 1, block.n_rows / least_entries_per_thread + 1);
    parallel_for(block.n_cols, threads_, [&](std::size_t column) {
        arma::vec values = block.col(column);
        if (const double size = arma::norm(values, "inf"); size > 0) {
            arma::fmat planes = layout_.to_planes(values / size, transposed);
            const float unit = std::max(arma::norm(planes, "fro"), 1e-30F);
            planes = propagator_.propagate(path, planes / unit, transposed, threads_each);
            values = size * unit * layout_.from_planes(planes, transposed);
            // A wild fit is held far above any true growth, but where products stay finite.
            const double most = 1e30 * size * std::max(search_.best_trial().growth, 1e-300);
            block.col(column) = arma::clamp(values.replace(arma::datum::nan, 0), -most, most);
        }
    });
    return block;
}

arma::mat LearnedSurrogate::from_start(const arma::mat& directions) const {
    return into_transform_.times(search_.norms.start().unweigh(directions));
}

arma::mat LearnedSurrogate::to_start(arma::mat block) const {
    return search_.norms.start().unweigh_transposed(
        into_transform_.transpose_times(std::move(block)));
}

arma::mat LearnedSurrogate::apply(const arma::mat& directions) {
    return search_.norms.in_target(
        search_.norms.end().weigh(propagate(path_, from_start(directions), false)));
}

arma::mat LearnedSurrogate::transpose(const arma::mat& responses) {
    return to_start(propagate(
        path_, search_.norms.end().weigh_transposed(search_.norms.in_target(responses)), true));
}

arma::vec LearnedSurrogate::gradient(const arma::vec& direction, const arma::vec& response) {
    const Member& member = records_.latest().front();
    const auto trajectory = [&](std::size_t time) -> arma::fmat {
        return layout_.control(time) +
               (time == 0
                    ? layout_.as_control_change(layout_.to_planes(from_start(direction)),
                                                search_.norms.amplitude())
                    : layout_.as_control_change(layout_.increment(member, time), member.unit));
    };
    return to_start(
        propagate(propagator_.path_along(trajectory, records_.shelf()),
                  search_.norms.end().weigh_transposed(search_.norms.in_target(response)), true));
}

void LearnedSurrogate::learn(const arma::mat& /*responses*/) {
    // Under a floor, a forecast at the user's amplitude is mostly noise away from its peak.
    if (responses_are_clean(search_)) {
        fit_->add(records_.latest());
        use_fit();
    }
    if (search_.samples().best(1).values(0) < least_delivered * predicted_ &&
        floor_ + 1 < filter_floors.size()) {
        set_floor(floor_ + 1);
    }
}

bool LearnedSurrogate::misleads() const {
    return search_.result.prediction_error.value_or(0) > 0.95 &&
           search_.samples().best(1).values(0) < 0.3 * predicted_;
}

bool LearnedSurrogate::stands_by(double growth) {
    predicted_ = growth;
    if (growth <= std::max(most_growth_, 3 * search_.best_trial().growth) ||
        floor_ + 1 == filter_floors.size()) {
        return true;
    }
    set_floor(floor_ + 1);
    return false;
}

} // namespace wingbeat::internal
