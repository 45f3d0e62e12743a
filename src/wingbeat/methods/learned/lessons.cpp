#include "wingbeat/methods/learned/lessons.hpp"

#include "wingbeat/methods/learned/propagator.hpp"
#include "wingbeat/support/denormals.hpp"

#include <deque>

namespace wingbeat::internal {
namespace {

/// A member under one bump.
struct Bump {
    float weight;      ///< Every time counts alike, however much the increment has grown.
    arma::fmat mean;   ///< Of d.
    arma::fmat rate;   ///< The mean of L d.
    arma::fmat missed; ///< The change that L and the damping leave unexplained.
};

/// Applies the dynamics found so far to members, if they have a projection.
class Examiner {
  public:
    Examiner(const Dynamics& dynamics, std::span<const Stored<float>> control, const Tuning& tuning,
             Store& store)
        : layout_(dynamics.layout), rule_(control.size() - 1, tuning) {
        if (dynamics.projects() && tuning.uses(Part::projected_fit)) {
            path_ = path_through(dynamics, control, store);
            propagator.emplace(dynamics, path_, tuning);
        }
    }

    std::optional<Propagator> propagator;

    void for_each_bump(const Member& member, const std::function<void(Bump)>& visit) const {
        const NoDenormals fast;
        std::deque<std::array<arma::fmat, 2>> window; // d and L d.
        arma::fmat work;
        for (std::size_t time = 1; time < member.increments.size(); ++time) {
            auto& [value, rate] = window.emplace_back();
            value = layout_.increment(member, time);
            if (propagator) {
                rate = value;
                propagator->apply_terms(*path_[time](), rate, work, 1);
            }
            if (window.size() == rule_.mean.n_elem) {
                visit(bump_over(window));
                window.erase(window.begin(), window.begin() + static_cast<int>(rule_.stride));
            }
        }
    }

  private:
    [[nodiscard]] Bump bump_over(const std::deque<std::array<arma::fmat, 2>>& window) const {
        const auto sum = [&](const arma::fvec& factors, std::size_t part) {
            arma::fmat total(arma::size(layout_.active));
            for (std::size_t time = 0; time < window.size(); ++time) {
                total += factors[time] * window[time].at(part);
            }
            return total;
        };
        const arma::fmat& middle = window[window.size() / 2][0];
        const float size =
            std::sqrt(arma::dot(middle, middle) / static_cast<float>(layout_.planes.entries));
        Bump bump{size > 0 ? 1 / size : 0, {}, {}, sum(rule_.change, 0)};
        if (propagator) {
            bump.mean = sum(rule_.mean, 0);
            bump.rate = sum(rule_.mean, 1);
            bump.missed -= bump.rate + propagator->damping_of(bump.mean);
        }
        return bump;
    }

    const Layout& layout_;
    Rule rule_;
    Path path_;
};

} // namespace

std::vector<Lesson> lessons_of(const Dynamics& dynamics, std::span<const Stored<float>> control,
                               std::span<const Member> members, const Tuning& tuning, Store& store,
                               double haste) {
    const Examiner examiner(dynamics, control, tuning, store);
    std::vector<Lesson> lessons;
    for (const Member& member : members) {
        Lesson& lesson = lessons.emplace_back(Lesson{&member});
        examiner.for_each_bump(member, [&](Bump bump) {
            if (examiner.propagator) {
                examiner.propagator->project(bump.missed, false);
                bump.missed = bump.rate + static_cast<float>(haste) * bump.missed;
            }
            lesson.changes.push_back(store.put(std::move(bump.missed)));
            lesson.weights.push_back(bump.weight);
        });
    }
    return lessons;
}

arma::fmat fitted_damping(const Dynamics& dynamics, std::span<const Stored<float>> control,
                          std::span<const Member> members, const Tuning& tuning, Store& store) {
    const Layout& layout = dynamics.layout;
    const arma::uvec rings = arma::conv_to<arma::uvec>::from(arma::vectorise(
        arma::sqrt(layout.waves.squares()) / static_cast<float>(tuning.ring_width)));
    arma::vec products(rings.max() + 1);
    arma::vec powers(products.n_elem, arma::fill::value(1e-30));
    double unexplained = 0;
    const Examiner examiner(dynamics, control, tuning, store);
    for (const Member& member : members) {
        examiner.for_each_bump(member, [&](const Bump& bump) {
            for (std::size_t channel = 0; channel < bump.mean.n_cols; ++channel) {
                const arma::cx_fmat mean = bump.weight * layout.waves_of(bump.mean.colptr(channel));
                const arma::cx_fmat missed =
                    bump.weight * layout.waves_of(bump.missed.colptr(channel));
                for (std::size_t wave = 0; wave < rings.n_elem; ++wave) {
                    products[rings[wave]] += std::real(std::conj(mean[wave]) * missed[wave]);
                    powers[rings[wave]] += std::norm(mean[wave]);
                    unexplained += std::norm(missed[wave]);
                }
            }
        });
    }
    if (dynamics.damping.is_empty() &&
        !(arma::dot(products, products / powers) > (1 - tuning.clear_gain) * unexplained)) {
        return {};
    }
    arma::fmat damping = arma::resize(dynamics.damping, arma::size(layout.waves.squares()));
    const arma::fvec corrections = arma::conv_to<arma::fvec>::from(products / powers);
    damping += arma::reshape(corrections(rings), arma::size(damping));
    damping.clamp(-HUGE_VALF, static_cast<float>(tuning.most_gain));
    return damping;
}

} // namespace wingbeat::internal
