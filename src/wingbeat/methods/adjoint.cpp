// The user's adjoint B as a linearisation. With U an orthonormal basis of the true responses so
// far,
//
//     A = U (B U)^T,
//
// so each true forecast is followed by one run of the adjoint. If B is exact, refining A is Lanczos
// bidiagonalisation; if it is rough, the true forecasts still decide.
#include "wingbeat/methods/stand_in.hpp"
#include "wingbeat/problem/tangent_norms.hpp"
#include "wingbeat/search/refinement.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {
namespace {

constexpr double poor_adjoint = 0.1;

class AdjointLinearisation : public Linearisation {
  public:
    explicit AdjointLinearisation(Search& search)
        : search_(search), norms_(search.norms), tangent_(search.forecasts),
          responses_(norms_.end_space(), search.remaining()),
          pulled_back_(norms_.start().size(), 0) {}

    arma::mat apply(const arma::mat& directions) override {
        return pulled_back_.n_cols == 0 ? arma::mat(norms_.end().size(), directions.n_cols)
                                        : responses_.combine(pulled_back_.t() * directions);
    }

    arma::mat transpose(const arma::mat& responses) override {
        return pulled_back_.n_cols == 0 ? arma::mat(pulled_back_.n_rows, responses.n_cols)
                                        : pulled_back_ * responses_.project(responses);
    }

    void learn(const arma::mat& responses) override {
        const std::size_t known = responses_.size();
        arma::mat block = responses;
        block.resize(block.n_rows, std::min<arma::uword>(block.n_cols, search_.remaining()));
        if (block.n_cols > 0) {
            responses_.extend(block);
        }
        if (responses_.size() > known) {
            responses_.copy_columns(known, responses_.size() - known, block);
            pulled_back_.insert_cols(known, run(block));
        }
    }

    arma::vec gradient(const arma::vec& /*direction*/, const arma::vec& response) override {
        return run(response);
    }

    [[nodiscard]] bool knows_only_samples() const override { return true; }
    [[nodiscard]] bool has_costly_gradient() const override { return true; }

    [[nodiscard]] RefinementPlan plan() const override {
        const Options& options = search_.options;
        return {.width = std::min(std::max(options.count, options.block), norms_.start().size()),
                .may_venture = true};
    }

    void report() override {
        Result& result = search_.result;
        result.prediction_error.reset(); // A predicts only what it has seen.
        result.adjoint_mismatch = mismatch();
        if (const double share = result.adjoint_mismatch.value_or(0); share > poor_adjoint) {
            search_.warn(fmt::format(
                "the adjoint misses the dot product identity by {:.0f}%: it is rough or wrong, or "
                "the model is not linear at this amplitude. The answer may be far from the best",
                100 * share));
        }
    }

  private:
    /// <Y v, u> = <v, B u> over all pairs of a sampled v and a u of U, relative.
    [[nodiscard]] std::optional<double> mismatch() const {
        if (pulled_back_.n_cols == 0) {
            return std::nullopt;
        }
        arma::mat basis;
        responses_.copy_columns(0, responses_.size(), basis);
        const arma::mat exact = search_.samples().transpose(basis);
        const arma::mat given = pulled_back_ - search_.samples().outside(pulled_back_);
        return arma::norm(given - exact, "fro") /
               std::max(arma::norm(exact, "fro"), arma::norm(given, "fro"));
    }

    /// From the coordinates of the end to those of the start.
    arma::mat run(const arma::mat& responses) {
        return tangent_.increments_of_transposed(
            search_.forecasts.run_adjoint(tangent_.responses_of_transposed(responses)));
    }

    Search& search_;
    const Norms& norms_;
    TangentNorms tangent_;
    Basis responses_;
    arma::mat pulled_back_;
};

} // namespace

std::unique_ptr<Linearisation> from_adjoint(Search& search) {
    if (!search.problem.adjoint && has_exact_stand_in(search.problem)) {
        return from_stand_in(search);
    }
    require(static_cast<bool>(search.problem.adjoint), "the method adjoint needs an adjoint");
    require(search.problem.ranks.count == 1,
            "the method adjoint cannot work on slices of the state; use block Arnoldi");
    const std::size_t count = search.options.count;
    const double vectors =
        4 * static_cast<double>(search.remaining()) + 30 + 12 * static_cast<double>(count);
    search.budget.require_room(vectors * sizeof(double) *
                                   static_cast<double>(search.problem.state.n_elem),
                               "the method adjoint");
    search.begin();
    search.keep_samples(search.remaining());
    search.result.method = Method::adjoint;
    search.result.explanation += "Lanczos with the adjoint, judged by true forecasts";
    return std::make_unique<AdjointLinearisation>(search);
}

Proposal by_adjoint(Search& search) {
    if (!search.problem.adjoint && has_exact_stand_in(search.problem)) {
        return by_stand_in(search);
    }
    const std::unique_ptr<Linearisation> adjoint = from_adjoint(search);
    const std::size_t width = std::max(search.options.count, search.options.block);
    const arma::mat start = arma::join_rows(
        search.budget.start(width), search.norms.start_space().gaussian(width, search.stream(3)));
    adjoint->learn(
        search.sample(search.samples().new_parts(start, std::min(width, search.remaining()))));
    return refine(search, *adjoint);
}

} // namespace wingbeat::internal
