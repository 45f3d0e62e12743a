#include "wingbeat/methods/learned/dynamics.hpp"

#include "wingbeat/methods/learned/propagator.hpp"
#include "wingbeat/methods/learned/selection.hpp"

namespace wingbeat::internal {
namespace {

constexpr double hopeless = 100; ///< As an error.

/// Makes each choice by how well it predicts the last member, which no part has seen.
class Choices {
  public:
    Choices(Dynamics& dynamics, const Path& path, std::span<const Member> members,
            const Tuning& tuning)
        : dynamics_(dynamics), path_(path), seen_(members.first(members.size() - 1)),
          unseen_(members.back()), tuning_(tuning) {
        std::tie(dynamics_.error, dynamics_.radius) = trial();
    }

    [[nodiscard]] bool is_settled() const { return dynamics_.error < tuning_.small_error; }

    /// Keeps the new value of a part if it brings the error down to `share` of what it was.
    template <class Value> bool attempt(Value& part, Value value, double share) {
        if (is_settled()) {
            return false;
        }
        std::swap(part, value);
        const auto [found, radius] = trial();
        if (found < share * dynamics_.error || dynamics_.error == hopeless) {
            std::tie(dynamics_.error, dynamics_.radius) = std::pair(found, radius);
            return true;
        }
        std::swap(part, value);
        return false;
    }

    void choose_constraints() {
        // Without walls or land, the filter does this for less.
        const Planes& planes = dynamics_.layout.planes;
        const bool open = std::ranges::all_of(planes.axes, &Planes::Axis::periodic) &&
                          mixes_channels() &&
                          static_cast<std::size_t>(arma::accu(dynamics_.layout.active > 0)) ==
                              planes.places.size();
        if (!is_settled() && !open && tuning_.uses(Part::constraints)) {
            if (Constraints found = find_constraints(dynamics_.layout, seen_, tuning_);
                !found.stencils.is_empty()) {
                attempt(dynamics_.constraints, std::move(found), tuning_.clear_gain);
            }
        }
    }

    /// The first spectrum is kept in any case, for true forecasts may yet ask for a filter.
    void choose_filter() {
        const Planes& planes = dynamics_.layout.planes;
        std::vector<Spectrum> kinds{{false, mixes_channels()}};
        if (planes.rows() > 1 && tuning_.uses(Part::row_filter)) {
            kinds.push_back({true, false});
        }
        for (Spectrum& spectrum : kinds) {
            if (is_settled() || !tuning_.uses(Part::filter) || !dynamics_.layout.waves.exist() ||
                spectrum.block(planes) > tuning_.largest_block) {
                continue;
            }
            spectrum.add(dynamics_.layout, seen_);
            std::swap(spectrum, dynamics_.spectrum);
            bool better = spectrum.covariances.empty();
            for (const double cutoff : std::span(tuning_.cutoffs).subspan(1)) {
                // A stronger filter costs growth, so it has to predict clearly better. Near an
                // error of 1, any filter gains a little by predicting less.
                const bool near_one = dynamics_.error > 0.95 && dynamics_.error < 2;
                better =
                    attempt(dynamics_.cutoff, cutoff, near_one ? 0.9 / dynamics_.error : 0.9) ||
                    better;
            }
            if (!better) {
                std::swap(spectrum, dynamics_.spectrum);
            }
        }
    }

  private:
    [[nodiscard]] bool mixes_channels() const {
        const Planes& planes = dynamics_.layout.planes;
        return planes.channels() * planes.long_axes().size() <= 3 * tuning_.few_channels &&
               tuning_.uses(Part::channel_filter);
    }

    /// The error and the radius.
    [[nodiscard]] std::pair<double, double> trial() const {
        const Layout& layout = dynamics_.layout;
        const Propagator propagator(dynamics_, path_, tuning_);
        if (!(propagator.radius <= tuning_.stable_step * tuning_.most_steps)) {
            return {hopeless, hopeless};
        }
        const arma::fmat end = layout.increment(unseen_, path_.size()) % layout.norm_scales;
        const arma::fmat predicted =
            propagator.propagate(path_, layout.increment(unseen_, 0), false, 1);
        const double found =
            arma::norm(predicted % layout.norm_scales - end, "fro") / arma::norm(end, "fro");
        return {found < hopeless ? found : hopeless, propagator.radius};
    }

    Dynamics& dynamics_;
    const Path& path_;
    std::span<const Member> seen_;
    const Member& unseen_;
    const Tuning& tuning_;
};

} // namespace

std::vector<Stored<float>> control_planes(const Layout& layout, const Records& records,
                                          Store& store) {
    std::vector<Stored<float>> planes;
    planes.reserve(records.control.size());
    for (const Stored<double>& state : records.control) {
        planes.push_back(store.put(layout.control(*state())));
    }
    return planes;
}

Dynamics choose_terms(const Records& records, const Tuning& tuning, const Means& means) {
    Dynamics dynamics{Layout(records)};
    const auto control = control_planes(dynamics.layout, records, means.store);
    const auto select = [&](std::size_t rows, const Tuning& with) {
        return select_terms(dynamics.layout, control, records.members, rows, with, means);
    };
    // Rows get coefficients of their own only if that is clearly better: shared ones are safer.
    std::size_t rows = tuning.uses(Part::own_rows) ? dynamics.layout.planes.rows() : 1;
    if (rows > 1) {
        const double shared = select(1, tuning.hasty()).unexplained;
        if (shared < tuning.small_error * tuning.small_error ||
            select(rows, tuning.hasty()).unexplained > tuning.clear_gain * shared) {
            rows = 1;
        }
    }
    Selection selection = select(rows, tuning);
    dynamics.terms = std::move(selection.terms);
    dynamics.unexplained = selection.unexplained;
    return dynamics;
}

Dynamics fitted(Dynamics chosen, const Records& records, const Tuning& tuning, const Means& means) {
    Dynamics dynamics{std::move(chosen.layout), std::move(chosen.terms)};
    dynamics.unexplained = chosen.unexplained;
    const auto control = control_planes(dynamics.layout, records, means.store);
    const std::span members(records.members);
    const auto grams_for = [&](std::span<const Member> some) {
        return grams_of(dynamics.layout, dynamics.terms, control, some, tuning, means);
    };
    const Grams unseen = grams_for(members.last(1));
    dynamics.regression.grams = grams_for(members.first(members.size() - 1));
    dynamics.overfitting = dynamics.regression.restrain(unseen, tuning);

    const Path path = path_along(dynamics, control, means.store);
    Choices choices(dynamics, path, members, tuning);
    choices.choose_constraints();
    choices.choose_filter();
    dynamics.regression.add(unseen);
    if (!dynamics.spectrum.covariances.empty()) {
        dynamics.spectrum.add(dynamics.layout, members.last(1));
    }
    return dynamics;
}

} // namespace wingbeat::internal
