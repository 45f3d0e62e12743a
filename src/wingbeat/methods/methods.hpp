// The methods. Each spends the search's forecasts, and describes itself in Search::result. To add
// one, declare it here and give it a line in perturb.cpp.
#pragma once

#include "wingbeat/search/linearisation.hpp"

namespace wingbeat::internal {

/// The fastest directions.
Proposal by_arnoldi(Search& search);
Proposal by_full_matrix(Search& search);
Proposal by_local_probing(Search& search);
Proposal by_learning(Search& search);
Proposal by_adjoint(Search& search);
Proposal by_stand_in(Search& search);
Proposal by_best_method(Search& search);

/// A linearisation, for any use. The search then keeps samples.
std::unique_ptr<Linearisation> from_full_matrix(Search& search);
std::unique_ptr<Linearisation> from_local_probing(Search& search);
std::unique_ptr<Linearisation> from_learning(Search& search);
std::unique_ptr<Linearisation> from_adjoint(Search& search);
std::unique_ptr<Linearisation> from_stand_in(Search& search);
std::unique_ptr<Linearisation> from_best_method(Search& search);

struct MethodEntry {
    Method method;
    std::string_view name;
    std::string_view headline;
    Proposal (*propose)(Search&);
    std::unique_ptr<Linearisation> (*linearise)(Search&); ///< Null if it has none.
};

const MethodEntry& entry_of(Method method);

} // namespace wingbeat::internal
