// True forecasts along orthonormal directions V, whichever method asked for them:
//
//     Y(V) = W R,        V and W orthonormal,        R small.
#pragma once

#include "wingbeat/linalg/basis.hpp"
#include "wingbeat/linalg/factored_lanczos.hpp"
#include "wingbeat/singular_vectors.hpp"

namespace wingbeat::internal {

class Samples {
  public:
    /// With a directory, the vectors lie in files there.
    Samples(const Space& start, const Space& end, std::size_t capacity,
            const std::filesystem::path& directory = {});

    /// Makes room for this many more.
    void reserve(std::size_t more, const std::filesystem::path& directory = {});

    [[nodiscard]] std::size_t size() const { return directions_.size(); }

    /// Adds the part of each direction that is new, if it is large. Subtracting forecasts treats
    /// the model as linear, and large factors would magnify that error.
    void add(const arma::mat& directions, const arma::mat& responses);

    /// Takes the same vector out of every response so far.
    void subtract(arma::vec offset);

    /// Orthonormal vectors for what is new in the candidates: at most `most`, and perhaps none.
    [[nodiscard]] arma::mat new_parts(arma::mat candidates, std::size_t most) const;

    /// (I - V V^T) X, Y(V) V^T X, and V Y(V)^T X.
    [[nodiscard]] arma::mat outside(const arma::mat& directions) const;
    [[nodiscard]] arma::mat apply(const arma::mat& directions) const;
    [[nodiscard]] arma::mat transpose(const arma::mat& responses) const;

    /// Y(V) V^T X + A (I - V V^T) X for columns of length 1; and its transpose, given A^T X in
    /// `directions`. Both work in place, because a new long vector costs more than the sum.
    [[nodiscard]] arma::mat
    corrected(const arma::mat& directions,
              const std::function<arma::mat(const arma::mat&)>& rough) const;
    void correct_transposed(const arma::mat& responses, arma::mat& directions) const;
    /// The same for A = F D. The small space gains V^T X as its last rows.
    [[nodiscard]] Factors corrected(const Factors& rough) const;

    /// The combinations that grow most; fewer than `count` if there are fewer samples.
    [[nodiscard]] SingularVectors best(std::size_t count) const;

    /// R; V C; and for each sample the sum of the factors with which forecasts entered it.
    [[nodiscard]] const arma::mat& responses() const { return coefficients_; }
    [[nodiscard]] arma::mat combine(const arma::mat& mixes) const {
        return directions_.combine(mixes);
    }
    [[nodiscard]] arma::vec forecasts_in_each() const { return arma::sum(factors_).t(); }

  private:
    Basis directions_;
    Basis responses_;
    arma::mat coefficients_;
    arma::mat factors_; ///< Of each forecast (down) in each sample (across).
};

} // namespace wingbeat::internal
