#include "wingbeat/methods/search.hpp"

#include <fmt/core.h>

namespace wingbeat::internal {

SingularVectors search_full(Search& search) {
    const std::size_t unknowns = search.evolve.space().total;
    const std::string name = fmt::format("the full EIM of {} unknowns", unknowns);
    if (search.evolve.space().ranks.count == 1) { // On slices, matrix() refuses on all ranks alike.
        search.require_room(search.evolve.matrix_bytes(), name);
    }
    search.result.method = Method::full;
    search.result.explanation += name;
    search.result.dimension = unknowns;
    search.result.stop_reason = "full_space";
    return leading_singular_vectors(search.evolve.matrix(), search.options.count);
}

} // namespace wingbeat::internal
