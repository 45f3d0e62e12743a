#include "wingbeat/increment_operator.hpp"

#include "wingbeat/methods/increments.hpp"

namespace wingbeat {

IncrementOperator::IncrementOperator(Problem problem)
    : problem_(std::make_shared<const Problem>(std::move(problem))),
      implementation_(std::make_shared<internal::Increments>(*problem_)) {}

std::size_t IncrementOperator::size() const { return implementation_->space().rows; }

std::size_t IncrementOperator::runs() const { return implementation_->runs(); }

arma::mat IncrementOperator::operator()(arma::mat directions) {
    implementation_->check_block(directions, size(), "directions");
    return (*implementation_)(std::move(directions));
}

arma::mat IncrementOperator::coordinates(arma::mat states) const {
    internal::check_rows(states, problem_->state.n_elem, "states");
    return implementation_->coordinates().of_states(std::move(states));
}

arma::mat IncrementOperator::increments(arma::mat directions) const {
    internal::check_rows(directions, size(), "directions");
    return implementation_->coordinates().increments_along(std::move(directions),
                                                           problem_->amplitude);
}

arma::mat evolved_increment_matrix(IncrementOperator& increments) {
    return internal::Increments::of(increments).matrix();
}

} // namespace wingbeat
