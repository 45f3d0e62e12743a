#include "wingbeat/methods/learned/dynamics.hpp"

#include "wingbeat/methods/learned/lessons.hpp"
#include "wingbeat/methods/learned/propagator.hpp"
#include "wingbeat/methods/learned/selection.hpp"

namespace wingbeat::internal {
namespace {

/// Whether a filter or the rows' own coefficients can take each row as a circle of latitude.
bool is_zonal(const Planes& planes) { return planes.rows() > 1 && planes.axes[2].periodic; }

bool mixes_channels(const Layout& layout, const Tuning& tuning) {
    const Planes& planes = layout.planes;
    return planes.channels() * planes.long_axes().size() <= 3 * tuning.few_channels &&
           arma::all(layout.remembered) && tuning.uses(Part::channel_filter);
}

Spectrum spectrum_of(const Layout& layout, std::span<const Member> members, const Tuning& tuning) {
    const Planes& planes = layout.planes;
    const bool by_rows =
        is_zonal(planes) && planes.rows() <= tuning.largest_block && tuning.uses(Part::row_filter);
    Spectrum spectrum{by_rows, !by_rows && mixes_channels(layout, tuning)};
    if (tuning.uses(Part::filter) && layout.waves.exist()) {
        spectrum.add(layout, members);
    }
    return spectrum;
}

arma::rowvec remembered_by(const Layout& layout, const Member& member, const Tuning& tuning) {
    const arma::frowvec start = arma::sum(arma::square(layout.increment(member, 0)));
    const arma::frowvec later = arma::sum(arma::square(layout.increment(member, 1)));
    const arma::uvec perturbed = arma::find(start > 0);
    const float usual =
        perturbed.is_empty() ? 0 : arma::median(later(perturbed) / start(perturbed));
    return arma::conv_to<arma::rowvec>::from(later >= static_cast<float>(tuning.forgotten) *
                                                          std::min(1.0F, usual) * start);
}

/// Makes each choice by how well it predicts the last member, which no part has seen.
class Choices {
  public:
    Choices(Dynamics& dynamics, const Path& path, const Member& unseen, const Tuning& tuning)
        : dynamics_(dynamics), path_(path), unseen_(unseen), tuning_(tuning) {
        std::tie(dynamics_.error, dynamics_.radius) = trial();
    }

    /// Keeps the new value of a part if it brings the error down to `share` of what it was.
    template <class Value> void attempt(Value& part, Value value, double share) {
        std::swap(part, value);
        const auto [found, radius] = trial();
        if (found < share * dynamics_.error) {
            std::tie(dynamics_.error, dynamics_.radius) = std::pair(found, radius);
        } else {
            std::swap(part, value);
        }
    }

  private:
    /// The error and the radius.
    [[nodiscard]] std::pair<double, double> trial() const {
        const Layout& layout = dynamics_.layout;
        const Propagator propagator(dynamics_, path_, tuning_);
        if (!(propagator.radius <= stable_step * tuning_.most_steps)) {
            return {HUGE_VAL, stable_step * tuning_.most_steps};
        }
        const arma::fmat end = layout.increment(unseen_, path_.size()) % layout.norm_scales;
        const arma::fmat predicted =
            propagator.propagate(path_, layout.increment(unseen_, 0), false, 1);
        const double found =
            arma::norm(predicted % layout.norm_scales - end, "fro") / arma::norm(end, "fro");
        return {std::isnan(found) ? HUGE_VAL : found, propagator.radius};
    }

    Dynamics& dynamics_;
    const Path& path_;
    const Member& unseen_;
    const Tuning& tuning_;
};

/// A stronger filter costs growth, so it has to predict clearly better.
void choose_projection(Dynamics& dynamics, const Path& path, std::span<const Member> members,
                       const Tuning& tuning) {
    Choices choices(dynamics, path, members.back(), tuning);
    if (!dynamics.constraints.stencils.is_empty()) {
        choices.attempt(dynamics.constraints, Constraints(), 1);
    }
    if (dynamics.cutoff > 0) {
        choices.attempt(dynamics.cutoff, 0.0, 1);
    }
    if (dynamics.error > 1 && tuning.uses(Part::calming)) {
        choices.attempt(dynamics.calming, tuning.calming, 1);
    }
    if (dynamics.error > tuning.small_error && dynamics.spectrum.covariances.empty()) {
        dynamics.spectrum = spectrum_of(dynamics.layout, members.first(members.size() - 1), tuning);
    }
    for (const double cutoff : tuning.cutoffs) {
        if (dynamics.error > tuning.small_error && cutoff > dynamics.cutoff) {
            // Near an error of 1, any filter gains a little by predicting less.
            choices.attempt(dynamics.cutoff, cutoff,
                            0.9 / (dynamics.error < 2 ? std::max(1.0, dynamics.error) : 1));
        }
    }
}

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

void find_projection(Dynamics& dynamics, std::span<const Member> members, const Tuning& tuning) {
    const Layout& layout = dynamics.layout;
    const Planes& planes = layout.planes;
    // Without walls or land, the filter finds constraints too, and for less.
    const bool open = std::ranges::all_of(planes.axes, &Planes::Axis::periodic) &&
                      mixes_channels(layout, tuning) &&
                      static_cast<std::size_t>(arma::accu(layout.active > 0)) == planes.entries;
    if (!open && tuning.uses(Part::constraints)) {
        dynamics.constraints = find_constraints(layout, members, tuning);
    }
    // A filter between rows rests on few samples, and a fit through it is the worse for that.
    if (!is_zonal(planes) && dynamics.unexplained > tuning.small_error * tuning.small_error &&
        dynamics.constraints.stencils.is_empty()) {
        dynamics.spectrum = spectrum_of(layout, members, tuning);
        const double weakest = tuning.cutoffs.front();
        dynamics.cutoff = Filter(layout, dynamics.spectrum, weakest).is_identity() ? 0 : weakest;
    }
}

Dynamics choose_terms(const Records& records, const Tuning& tuning, const Means& means) {
    Dynamics plain{Layout(records)};
    plain.layout.continues_inland = tuning.uses(Part::coasts);
    const auto control = control_planes(plain.layout, records, means.store);
    const auto selected = [&](Dynamics dynamics, const Tuning& with) {
        select_terms(dynamics, control, records.members, with, means);
        return dynamics;
    };
    if (arma::rowvec remembered = remembered_by(plain.layout, records.members.back(), tuning);
        !arma::all(remembered) && tuning.uses(Part::forgetting)) {
        // A channel may also lose only its small scales, and still drive the others. It always
        // helps to explain them, so only a prediction can tell.
        Dynamics forgetful = plain;
        forgetful.layout.remembered = std::move(remembered);
        const Dynamics tried = selected(forgetful, tuning.hasty());
        if (tried.is_sound(tuning) ||
            fitted(tried, records, tuning, means).error <=
                fitted(selected(plain, tuning.hasty()), records, tuning, means).error) {
            plain = std::move(forgetful);
        }
    }
    if (is_zonal(plain.layout.planes) && tuning.uses(Part::own_rows)) {
        // Shared coefficients are safer, so those of each row have to be clearly better.
        Dynamics by_rows = plain;
        by_rows.terms.rows = plain.layout.planes.rows();
        if (const double shared = selected(plain, tuning.hasty()).unexplained;
            shared > tuning.small_error * tuning.small_error &&
            selected(by_rows, tuning.hasty()).unexplained < tuning.clear_gain * shared) {
            plain = std::move(by_rows);
        }
    }
    return selected(std::move(plain), tuning);
}

Dynamics fitted(Dynamics dynamics, const Records& records, const Tuning& tuning,
                const Means& means) {
    const auto control = control_planes(dynamics.layout, records, means.store);
    const std::span members(records.members);
    const auto grams_for = [&](std::span<const Member> some) {
        return grams_of(dynamics.layout, dynamics.terms, control,
                        lessons_of(dynamics, control, some, tuning, means.store), tuning, means);
    };
    const Grams unseen = grams_for(members.last(1));
    dynamics.grams = grams_for(members.first(members.size() - 1));
    dynamics.coefficients = solved(dynamics.grams, tuning);
    dynamics.overfitting = overfitting_of(dynamics.coefficients, dynamics.grams, unseen);
    if (!dynamics.spectrum.covariances.empty()) {
        dynamics.spectrum = spectrum_of(dynamics.layout, members.first(members.size() - 1), tuning);
    }
    choose_projection(dynamics, path_along(dynamics, control, means.store), members, tuning);

    add_to(dynamics.grams, unseen);
    dynamics.coefficients = solved(dynamics.grams, tuning);
    if (!dynamics.spectrum.covariances.empty()) {
        dynamics.spectrum.add(dynamics.layout, members.last(1));
    }
    return dynamics;
}

void learn_more(Dynamics& dynamics, std::span<const Stored<float>> control,
                std::span<const Member> members, const Tuning& tuning, const Means& means) {
    add_to(dynamics.grams,
           grams_of(dynamics.layout, dynamics.terms, control,
                    lessons_of(dynamics, control, members, tuning, means.store), tuning, means));
    dynamics.coefficients = solved(dynamics.grams, tuning);
}

} // namespace wingbeat::internal
