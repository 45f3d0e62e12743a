// A cheaper model proposes, with its tangent and its transpose, and true forecasts judge. The first
// of them choose among the stand-ins, and tell by what factor the chosen one overstates growth.
#include "wingbeat/methods/stand_in.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/linalg/finite.hpp"
#include "wingbeat/problem/tangent_norms.hpp"
#include "wingbeat/search/climb.hpp"
#include "wingbeat/search/refinement.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {
namespace {

// Relative errors of the predicted response to the best direction so far.
constexpr double good_prediction = 0.2;   ///< No other stand-in is tried.
constexpr double clearly_better = 0.9;    ///< What another must reach, over the best so far.
constexpr double no_prediction = 1;       ///< Between equal lengths, an angle of 60 degrees.
constexpr double samples_in_memory = 2e9; ///< Bytes. More go to a file.

/// A failure of the stand-in, and not of the user's model.
struct StandInError : ModelError {
    using ModelError::ModelError;
};

arma::mat call(const Model& map, arma::mat block, std::size_t rows = 0) {
    const arma::uword columns = block.n_cols;
    try {
        block = map ? map(std::move(block)) : std::move(block);
    } catch (const ModelError& error) {
        throw StandInError(error.what());
    }
    require(block.n_cols == columns && (rows == 0 || block.n_rows == rows),
            "the stand-in returned {} x {} values, where {} x {} were due", block.n_rows,
            block.n_cols, rows == 0 ? block.n_rows : rows, columns);
    return block;
}

arma::mat finite(arma::mat block) {
    if (!block.is_finite()) {
        throw StandInError("the stand-in returned NaN or Inf");
    }
    return block;
}

class StandInLinearisation : public Linearisation {
  public:
    explicit StandInLinearisation(Search& search)
        : search_(search), tangent_(search.forecasts), chosen_(search.problem.stand_ins.data()) {}

    std::optional<Factors> factors() override {
        const StandIn& model = *chosen_;
        const std::size_t size = search_.problem.state.n_elem;
        const auto advance = [](const Model& map, arma::mat block) {
            const arma::uword rows = block.n_rows;
            return call(map, std::move(block), rows);
        };
        return Factors{
            .reduce =
                [&](arma::mat block) {
                    return finite(call(model.reduce, tangent_.increments_of(std::move(block))));
                },
            .reduce_transpose =
                [&, size](arma::mat block) {
                    return finite(tangent_.increments_of_transposed(
                        call(model.reduce_transpose, std::move(block), size)));
                },
            .evolve =
                [&, size, advance](arma::mat block) {
                    block = advance(model.tangent, scale_ * block);
                    return finite(
                        tangent_.responses_of(call(model.expand, std::move(block), size)));
                },
            .evolve_transpose =
                [&, advance](arma::mat block) {
                    block = call(model.expand_transpose,
                                 tangent_.responses_of_transposed(std::move(block)));
                    block = advance(model.transpose, scale_ * block);
                    // Without a small space, entries that are not measured may hold anything.
                    return model.expand ? finite(std::move(block)) : without_nan(std::move(block));
                }};
    }

    arma::mat apply(const arma::mat& directions) override {
        const Factors parts = factors().value_or(Factors());
        return parts.evolve(parts.reduce(directions));
    }

    arma::mat transpose(const arma::mat& responses) override {
        const Factors parts = factors().value_or(Factors());
        return parts.reduce_transpose(parts.evolve_transpose(responses));
    }

    /// The first round tries several vectors, since a stand-in ranks near rivals wrongly.
    [[nodiscard]] RefinementPlan plan() const override {
        const std::size_t count = search_.options.count;
        const std::size_t unknowns = search_.norms.start().size();
        const std::size_t runs = search_.remaining();
        const std::size_t width = std::max({count, search_.options.block, std::size_t{2}});
        const std::size_t first = runs < 2 * count ? runs : std::clamp(runs / 2, width, width + 4);
        return {.width = search_.budget.at_once(std::min(width, unknowns)),
                .first_width = std::min(first, unknowns),
                .first = {.tolerance = 0.01, .max_restarts = 0, .steps = 12},
                .later = {.tolerance = 0.005, .max_restarts = 0, .steps = 3},
                .may_venture = count == 1,
                .least_gain = 1e-3};
    }

    void learn(const arma::mat& /*responses*/) override {
        if (error_ || chosen_->exact || !search_.has_samples()) {
            return;
        }
        const SingularVectors best = search_.samples().best(1);
        const arma::vec truth = search_.samples().apply(best.vectors);
        const StandIn* winner = chosen_;
        double factor = 1;
        for (const StandIn& model : search_.problem.stand_ins) {
            if (error_ && *error_ < good_prediction) {
                break;
            }
            chosen_ = &model;
            try {
                const arma::vec predicted = apply(best.vectors);
                const double length = arma::norm(predicted);
                const double error = relative_error(predicted, truth);
                if (!error_ || error < clearly_better * *error_) {
                    std::tie(error_, winner) = std::pair(error, &model);
                    factor = length > 0 ? best.values(0) / length : 1;
                    shape_error_ = arma::norm(arma::normalise(predicted) - arma::normalise(truth));
                }
            } catch (const StandInError&) {
                if (!error_) {
                    throw; // Only a rival may fail in silence.
                }
            }
        }
        chosen_ = winner;
        scale_ = factor;
    }

    [[nodiscard]] bool misleads() const override { return shape_error_ > no_prediction; }

    void report() override {
        if (const auto number = chosen_ - search_.problem.stand_ins.data(); number > 0) {
            search_.result.explanation +=
                fmt::format(" (forecasts preferred variant {} of it)", number + 1);
        }
        if (misleads()) {
            search_.warn("the stand-in does not predict the model's forecasts, so its proposals "
                         "are probably far from the best. Check the length of the window");
        }
    }

  private:
    static arma::mat without_nan(arma::mat block) {
        make_finite(block);
        return block;
    }

    Search& search_;
    TangentNorms tangent_;
    const StandIn* chosen_;
    double scale_ = 1;
    std::optional<double> error_;
    double shape_error_ = 0; ///< Between the predicted and the true response, both of length 1.
};

std::unique_ptr<Linearisation> stand_in_for(Search& search) {
    const Problem& problem = search.problem;
    require(!problem.stand_ins.empty(), "the method stand-in needs a stand-in for the model");
    require(problem.ranks.count == 1,
            "a stand-in cannot work on slices of the state; use block Arnoldi");
    for (const StandIn& model : problem.stand_ins) {
        const bool small = static_cast<bool>(model.reduce);
        require(model.tangent && model.transpose, "a stand-in needs a tangent and its transpose");
        require(static_cast<bool>(model.reduce_transpose) == small &&
                    static_cast<bool>(model.expand) == small &&
                    static_cast<bool>(model.expand_transpose) == small,
                "a stand-in needs reduce, expand and both their transposes, or none of the four");
    }
    const double vectors =
        problem.stand_ins.front().reduce ? 4 : 100 + 6 * static_cast<double>(search.options.count);
    search.budget.require_room(vectors * sizeof(double) * static_cast<double>(problem.state.n_elem),
                               "the stand-in");
    search.begin();
    const bool exact = has_exact_stand_in(problem);
    search.result.method = exact ? Method::adjoint : Method::stand_in;
    search.result.explanation += exact ? "Lanczos with the model's own adjoint"
                                       : "a stand-in model, judged by true forecasts";
    return std::make_unique<StandInLinearisation>(search);
}

/// No forecast can improve on Lanczos here, unless the amplitude is large.
Proposal by_exact_stand_in(Search& search) {
    const std::shared_ptr<Linearisation> linear = stand_in_for(search);
    const Factors factors = linear->factors().value_or(Factors());
    FactoredVectors found = leading_through(factors, search.budget.start(2), search.options.count,
                                            {.tolerance = 0.01, .max_restarts = 0, .steps = 20});
    search.result.dimension = search.norms.start().size();
    search.result.stop_reason = "iterations";
    return climb_if_nonlinear(
        search, *linear,
        {.directions = std::move(found.short_vectors),
         .predicted = found.values,
         .lengthen = [linear, lengthen = factors.reduce_transpose](arma::mat block) {
             return with_fixed_signs(lengthen(std::move(block)));
         }});
}

} // namespace

std::unique_ptr<Linearisation> from_stand_in(Search& search) {
    std::unique_ptr<Linearisation> linear = stand_in_for(search);
    const double bytes =
        2 * sizeof(double) * static_cast<double>(search.remaining() * search.problem.state.n_elem);
    const bool in_memory = bytes < samples_in_memory && search.budget.has_room(bytes);
    search.keep_samples(search.remaining(), in_memory ? "" : search.budget.scratch_directory());
    return linear;
}

Proposal by_stand_in(Search& search) {
    return has_exact_stand_in(search.problem) ? by_exact_stand_in(search)
                                              : refine(search, *from_stand_in(search));
}

Proposal try_stand_in(Search& search) {
    const std::string before = search.result.explanation;
    try {
        const std::unique_ptr<Linearisation> linear = from_stand_in(search);
        RefinementPlan plan = linear->plan();
        plan.may_give_up = true;
        if (Proposal proposal = refine(search, *linear, plan); proposal.directions.n_cols > 0) {
            linear->report();
            return proposal;
        }
        search.warn("the stand-in did not predict the model's forecasts, so another method took "
                    "over. Check the length of the window");
    } catch (const StandInError& error) {
        search.warn(fmt::format("the stand-in could not serve, so another method took over: {}",
                                error.what()));
    }
    search.result.explanation = before + "the stand-in failed; ";
    search.result.prediction_error.reset();
    return {};
}

} // namespace wingbeat::internal
