#include "common/lanczos.hpp"

#include "common/testbed.hpp"

namespace wingbeat::reproduce {
namespace {

constexpr double converged_residual = 1e-3; ///< The singular value is then right to about 1e-6.
constexpr std::size_t most_products = 600;

Problem linearised(Problem problem) {
    problem.amplitude *= 1e-3;
    return problem;
}

/// Moving one whole field gives one column of the small Jacobian at every point.
Model transposed_jacobian(const Model& pointwise, const arma::vec& at, std::size_t fields) {
    constexpr double step = 1e-5;
    const std::size_t points = at.n_elem / fields;
    const arma::mat moves = arma::repelem(step * arma::eye(fields, fields), points, 1);
    const arma::mat states = arma::repmat(at, 1, fields);
    const arma::mat slopes = (pointwise(states + moves) - pointwise(states - moves)) / (2 * step);
    return [slopes, points, fields](const arma::mat& vector) {
        arma::mat result(points, fields);
        for (std::size_t field = 0; field < fields; ++field) {
            result.col(field) =
                arma::sum(arma::reshape(slopes.col(field) % vector, points, fields), 1);
        }
        return arma::mat(arma::vectorise(result));
    };
}

Model adjoint_in_norm(const Problem& problem) {
    const Norm& norm = problem.norm;
    if (!norm.transform) {
        return problem.adjoint;
    }
    const std::size_t fields = problem.grid.axes.front().length;
    return [start = transposed_jacobian(norm.inverse, norm.transform(problem.state), fields),
            adjoint = problem.adjoint,
            end = transposed_jacobian(norm.transform, problem.model(problem.state), fields)](
               const arma::mat& vector) { return start(adjoint(end(vector))); };
}

} // namespace

AdjointLanczos::AdjointLanczos(const Problem& problem, std::uint64_t seed)
    : tangent_(linearised(problem)), transposed_(adjoint_in_norm(problem)),
      next_(random_vectors(tangent_.size(), 1, seed)) {}

void AdjointLanczos::step() {
    const std::size_t last = basis_.size();
    basis_.emplace_back(arma::normalise(next_));
    next_ = transposed_(tangent_(basis_.back()));
    projected_.resize(last + 1, last + 1);
    for (std::size_t index = last + 1; index-- > 0;) {
        projected_(index, last) = projected_(last, index) = arma::dot(basis_[index], next_);
        next_ -= projected_(index, last) * basis_[index];
    }
    const SingularVectors leading = leading_singular_vectors(projected_, 1);
    best_ = leading.vectors;
    residual_ = arma::norm(next_) * std::abs(best_(last)) / leading.values(0);
}

arma::vec AdjointLanczos::vector_after(std::size_t products) {
    while (2 * basis_.size() < products && residual_ > converged_residual) {
        step();
    }
    // J^T J v is known for the best v in the space, and is better than v.
    const arma::vec weights = projected_ * best_;
    arma::vec vector = best_.back() * next_;
    for (std::size_t index = 0; index < basis_.size(); ++index) {
        vector += weights(index) * basis_[index];
    }
    return with_positive_peak(arma::normalise(vector));
}

arma::vec AdjointLanczos::converged_vector() {
    arma::vec vector = vector_after(most_products);
    if (residual_ > converged_residual) {
        throw std::runtime_error("Lanczos did not converge");
    }
    return vector;
}

} // namespace wingbeat::reproduce
