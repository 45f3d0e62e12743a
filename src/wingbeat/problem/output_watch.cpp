#include "wingbeat/problem/output_watch.hpp"

#include "wingbeat/problem/rounding.hpp"

namespace wingbeat::internal {

void OutputWatch::expect(const arma::vec& direction) {
    // Unit vectors and probes can give round numbers in exact arithmetic.
    if (!output_rounding_ && direction.n_elem > 0) {
        const arma::vec sizes =
            arma::abs(direction(arma::uvec(arma::find(arma::abs(direction) > 1e-5, 4))));
        reading_digits_ =
            has_many_digits(forecasts_.norms().state()) ||
            arma::unique(sizes).eval().n_elem >= std::clamp<arma::uword>(direction.n_elem, 2, 3);
    }
}

void OutputWatch::see_output(const arma::mat& output) {
    if (std::exchange(reading_digits_, false)) {
        output_rounding_ =
            internal::output_rounding(forecasts_.problem(), forecasts_.norms(),
                                      forecasts_.raw_control().unsafe_col(0), output.unsafe_col(0));
    }
}

double OutputWatch::output_rounding() const {
    const Norms& norms = forecasts_.norms();
    arma::vec square{std::pow(output_rounding_.value_or(0) / norms.amplitude(), 2)};
    norms.end_space().sum(square);
    return std::sqrt(square(0));
}

bool OutputWatch::is_dense(const arma::vec& direction) const {
    const Space& space = forecasts_.norms().start_space();
    arma::vec changed{static_cast<double>(arma::accu(direction != 0))};
    space.sum(changed);
    return 2 * changed(0) > static_cast<double>(space.total);
}

bool OutputWatch::is_stale(const arma::vec& direction, const arma::vec& response) const {
    arma::vec moved{response.is_zero() ? 0.0 : 1.0};
    forecasts_.norms().end_space().sum(moved);
    return moved(0) == 0 && is_dense(direction);
}

bool OutputWatch::is_unmoved(const arma::vec& direction, const arma::vec& response) const {
    const Norms& norms = forecasts_.norms();
    const double allowed = 1e-6 + 3 * (input_rounding_ + output_rounding());
    if (norms.start_space().column_norms(norms.as_directions(response) - direction)(0) >
        std::min(allowed, 0.5)) {
        return false;
    }
    const arma::mat drift = forecasts_.control() - norms.end().of_states(norms.state());
    return norms.end_space().column_norms(drift)(0) <= allowed * norms.amplitude();
}

} // namespace wingbeat::internal
