#include "wingbeat/methods/learned/members.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/search/combining.hpp"

namespace wingbeat::internal {

void Training::add(std::size_t count) {
    const Norms& norms = search_.norms;
    // All records of a block are in memory at once, twice over.
    const auto member_bytes = static_cast<double>(
        2 * sizeof(double) * search_.problem.state.n_elem * (records_.legs() + 1));
    const auto block =
        static_cast<std::size_t>(std::clamp(records_.spare_bytes() / member_bytes, 1.0, 1e3));
    for (std::size_t width = 0; count > 0; count -= width) {
        width = std::min(count, block);
        arma::mat directions(norms.start().size(), width);
        for (std::size_t column = 0; column < width;
             ++column) { // Whatever the block, for resuming.
            directions.col(column) =
                length * arma::normalise(norms.start_space().gaussian(
                             1, search_.stream(4).split(search_.forecasts.runs() + column)));
        }
        norms.keep_in_bounds(directions);
        const arma::mat responses =
            length == 1 ? search_.sample(directions) : search_.forecast(directions);
        for (std::size_t column = 0; column < width; ++column) {
            members.push_back(records_.latest()[column]);
            last_direction = directions.col(column) / length;
            last_response = responses.col(column) / length;
            growths.insert_rows(growths.n_elem, arma::vec{arma::norm(last_response)});
            if (first_response.is_empty()) {
                first_response = last_response;
                records_.find_start(members.front(), last_direction);
            } else if (members.size() == 2 && length == 1) {
                overlap_ =
                    arma::dot(arma::normalise(first_response), arma::normalise(last_response));
            }
        }
    }
}

bool Training::rise_above_floor(std::size_t count) {
    const double clean = length_for_clean_responses(search_, arma::mean(growths));
    if (responses_are_clean(search_)) {
        return false;
    }
    std::vector<Member> kept = std::move(members);
    const arma::vec kept_growths = growths;
    for (length = clean; length > 1.5 && search_.remaining() > count + 1; length /= 3) {
        members.clear();
        growths.reset();
        try {
            add(1); // Alone, so that a failure costs one run.
            add(count - 1);
            return true;
        } catch (const ModelError&) {
            search_.warn("the model failed at the larger amplitude that would lift the training "
                         "forecasts above its floor, so they have a smaller one");
        }
    }
    length = 1;
    members = std::move(kept);
    growths = kept_growths;
    add(std::min<std::size_t>(1, search_.remaining()));
    return true;
}

} // namespace wingbeat::internal
