// The user's adjoint B as a surrogate. With U an orthonormal basis of the true responses so far,
//
//     A = U (B U)^T,
//
// so each true forecast is followed by one run of the adjoint. If B is exact, refining A is Lanczos
// bidiagonalisation; if it is rough, the true forecasts still decide.
#include "wingbeat/problem/jacobian.hpp"
#include "wingbeat/search/refinement.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {
namespace {

constexpr double poor_adjoint = 0.1;

class AdjointSurrogate : public Surrogate {
  public:
    explicit AdjointSurrogate(Search& search)
        : search_(search), norms_(search.norms),
          to_end_(search.problem, search.problem.norm.transform, search.forecasts.raw_control()),
          from_start_(search.problem,
                      norms_.start().transforms() ? search.problem.norm.inverse : Model(),
                      norms_.start().transforms() ? search.problem.norm.transform(norms_.state())
                                                  : arma::mat(norms_.state())),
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

  private:
    /// From the coordinates of the end to those of the start.
    arma::mat run(const arma::mat& responses) {
        arma::mat block =
            to_end_.transpose_times(norms_.end().weigh_transposed(norms_.in_target(responses)));
        return norms_.start().unweigh_transposed(
            from_start_.transpose_times(search_.forecasts.run_adjoint(std::move(block))));
    }

    Search& search_;
    const Norms& norms_;
    Jacobian to_end_;
    Jacobian from_start_;
    Basis responses_;
    arma::mat pulled_back_;
};

} // namespace

Proposal by_adjoint(Search& search) {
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
    AdjointSurrogate adjoint(search);

    const std::size_t width = std::max(count, search.options.block);
    const arma::mat start = arma::join_rows(
        search.budget.start(width), search.norms.start_space().gaussian(width, search.stream(3)));
    adjoint.learn(
        search.sample(search.samples().new_parts(start, std::min(width, search.remaining()))));

    Result& result = search.result;
    result.method = Method::adjoint;
    result.explanation += "Lanczos with the adjoint, judged by true forecasts";
    Proposal proposal =
        refine(search, adjoint,
               {.width = std::min(width, search.norms.start_space().total), .may_venture = true});
    result.prediction_error.reset(); // A predicts only what it has seen.
    result.adjoint_mismatch = adjoint.mismatch();
    if (const double mismatch = result.adjoint_mismatch.value_or(0); mismatch > poor_adjoint) {
        search.warn(
            fmt::format("the adjoint misses the dot product identity by {:.0f}%: it is rough or "
                        "wrong, or the model is not linear at this amplitude. The growth is "
                        "measured, but may be far from the best",
                        100 * mismatch));
    }
    return proposal;
}

} // namespace wingbeat::internal
