// The paper's error bounds. They need the full matrix B, so they are for study and not for a solve.
// `basis` is Q (n x r), with orthonormal columns; W completes it, and H = Q^T B Q.
#pragma once

#include <armadillo>

namespace wingbeat {

/// Theorem 1: each singular value of the square H lies within this distance of some singular value
/// of B, not necessarily the largest. It is sqrt((|Q^T B W|^2 + |B Q - Q H|^2) / 2).
double theorem1_bound(const arma::mat& matrix, const arma::mat& basis);

/// Lemma 1: |Q^T B W| <= sqrt(dep(B)^2 - dep(H)^2). Throws unless Q spans an invariant subspace,
/// which an ordinary Arnoldi run does not give.
double lemma1_bound(const arma::mat& matrix, const arma::mat& basis);

/// Henrici's departure from normality: dep(B)^2 = |B|_F^2 - the sum of |eigenvalue|^2.
double departure_from_normality(const arma::mat& matrix);

/// |B B^T - B^T B| / |B| in the 2-norm, as the paper defines it. It is proportional to B's scale.
double non_normality_ratio(const arma::mat& matrix);

} // namespace wingbeat
