#include "wingbeat/increment_operator.hpp"

#include "wingbeat/methods/full.hpp"
#include "wingbeat/problem/forecasts.hpp"

namespace wingbeat {

IncrementOperator::IncrementOperator(Problem problem)
    : forecasts_(std::make_shared<internal::Forecasts>(
          std::make_shared<const Problem>(std::move(problem)))) {}

std::size_t IncrementOperator::size() const { return forecasts_->norms().start().size(); }

std::size_t IncrementOperator::runs() const { return forecasts_->runs(); }

arma::mat IncrementOperator::operator()(arma::mat directions) {
    forecasts_->check_block(directions, size(), "directions");
    forecasts_->norms().keep_in_bounds(directions);
    return forecasts_->norms().in_target(forecasts_->evolve(std::move(directions)));
}

arma::mat IncrementOperator::coordinates(arma::mat states) const {
    internal::check_rows(states, forecasts_->problem().state.n_elem, "states");
    return forecasts_->norms().start().of_states(std::move(states));
}

arma::mat IncrementOperator::increments(arma::mat directions) const {
    const internal::Norms& norms = forecasts_->norms();
    internal::check_rows(directions, size(), "directions");
    norms.keep_in_bounds(directions);
    return norms.start().increments_along(std::move(directions), norms.amplitude());
}

arma::mat evolved_increment_matrix(IncrementOperator& increments) {
    return internal::matrix_of(increments.forecasts_->norms(), std::ref(increments));
}

} // namespace wingbeat
