#include "wingbeat/methods/learned/recorder.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/linalg/finite.hpp"
#include "wingbeat/problem/lattice.hpp"
#include "wingbeat/search/combining.hpp"
#include "wingbeat/support/parallel.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {
namespace {

/// Whether the first record lies far nearer to the input than to the second.
bool is_start(const arma::vec& weights, const arma::mat& input, const arma::mat& first,
              const arma::mat& second) {
    const auto square = [&](const arma::mat& to) {
        return weights.is_empty() ? arma::accu(arma::square(first - to))
                                  : arma::dot(weights, arma::square(first - to));
    };
    return 2500 * square(input) < square(second);
}

} // namespace

Recorder::Recorder(Search& search, const Tuning& chosen)
    : search_(search), tuning(chosen),
      threads_(search.options.threads > 0 ? search.options.threads : available_threads()) {
    const double coarsen = search.options.coarsen;
    require(coarsen == 0 || (coarsen >= 1 && std::isfinite(coarsen)),
            "coarsen is {}, but must be at least 1", coarsen);
    if (!search.options.dynamics.empty()) {
        saved.emplace(search.options.dynamics, search.problem);
    }
    search.forecasts.on_records = [this](arma::cube written) {
        if (written_ == 0) {
            keep_control({written.memptr(), written.n_rows, written.n_cols, false, false});
        } else if (!records.control.empty()) {
            keep_members(std::move(written));
        }
    };
    try {
        search.begin();
    } catch (...) {
        search.forecasts.on_records = nullptr;
        throw;
    }
}

bool Recorder::is_frugal() const {
    return !as_read->is_identity() && search_.problem.state.n_elem > tuning.large_state;
}

double Recorder::least_bytes() const {
    // In vectors: a forecast, the samples; and Lanczos, the planes of two threads and a table.
    const std::size_t own = written_ + 10 + (is_frugal() ? 0 : 2 * search_.budget.forecasts);
    const std::size_t coarse = 80 + 14 * search_.options.count;
    return static_cast<double>(sizeof(double) *
                               (own * search_.problem.state.n_elem + coarse * as_read->size()));
}

void Recorder::read(arma::vec& values) const {
    if (const Model& transform = search_.problem.norm.transform) {
        values = transform(values);
    }
    make_finite(values);
    if (!as_read->is_identity()) {
        values = as_read->down(values);
    }
}

arma::mat Recorder::copy_read(arma::vec values) const {
    read(values);
    arma::mat moved;
    moved.steal_mem(values);
    return moved;
}

/// A large state gets far fewer values, as long as cells twice as wide would still hold its change.
double Recorder::factor_for(const arma::mat& written, const arma::uchar_vec& present) const {
    const Grid& grid = records.grid;
    if (saved || search_.options.coarsen > 0 || has_mesh(grid)) {
        return saved                         ? saved->way.as_read
               : search_.options.coarsen > 0 ? search_.options.coarsen
                                             : tuning.mesh_factor;
    }
    const double excess =
        static_cast<double>(written.n_rows) / static_cast<double>(tuning.large_state);
    if (excess <= 1 || !tuning.uses(Part::coarsening)) {
        return 1;
    }
    arma::vec change = written.tail_cols(1) - written.col(written.n_cols - 2);
    make_finite(change);
    const auto dimensions = static_cast<double>(std::max<std::size_t>(1, space_axes(grid).size()));
    double factor = std::exp2(std::ceil(std::log2(4 * excess) / dimensions));
    while (factor > 1 &&
           !(Regridding(grid, 2 * factor, tuning.shortest_axis, present)
                 .lost_share(change, search_.problem.norm.weights) < tuning.smooth_loss)) {
        factor /= 2;
    }
    return factor;
}

void Recorder::keep_control(arma::mat written) {
    const Problem& problem = search_.problem;
    written_ = written.n_cols;
    if (written_ < least_legs || written.n_rows != problem.state.n_elem) {
        return;
    }
    make_finite(written);
    records.grid = Lattice::completed(problem.grid, problem.state.n_elem);
    arma::uchar_vec present =
        present_in(problem.norm.weights, written.unsafe_col(0), written.unsafe_col(written_ - 1));
    wanted_factor = factor_for(written, present);
    as_read.emplace(records.grid, wanted_factor, 0, std::move(present));
    records = {as_read->grid, as_read->weights(problem.norm.weights)};

    spare_bytes_ = search_.budget.room_beside(least_bytes()) / 3; // The store, a table, its copies.
    store_ = std::make_unique<Store>(spare_bytes_, search_.budget.scratch_directory());
    if (!has_room()) {
        return;
    }
    records.control.push_back(store_->put(copy_read(search_.norms.state())));
    for (std::size_t record = 0; record < written_; ++record) {
        records.control.push_back(store_->put(copy_read(written.col(record))));
    }
    const auto& control = records.control;
    const bool steady = arma::approx_equal(*control[1](), *control[2](), "absdiff", 0);
    if (steady ? saved && saved->way.repeats_start
               : is_start(records.weights, *control[0](), *control[1](), *control[2]())) {
        drop_first_record();
    }
}

void Recorder::drop_first_record() {
    repeats_start = true;
    records.control.erase(records.control.begin() + 1);
    for (Member& member : latest_) {
        member.increments.erase(member.increments.begin() + 1);
    }
}

void Recorder::keep_members(arma::cube written) {
    if (written.n_cols != written_ || written.n_rows != search_.problem.state.n_elem) {
        throw ModelError(fmt::format(
            "run {}: the model returned {} records of {} values, but {} of {} for the control",
            search_.forecasts.runs() + 1 - written.n_slices, written.n_cols, written.n_rows,
            written_, search_.problem.state.n_elem));
    }
    latest_.assign(written.n_slices, {{nullptr}});
    for (std::size_t index = 0; index < written.n_slices; ++index) {
        Member& member = latest_[index];
        for (std::size_t time = 1; time <= legs(); ++time) {
            arma::vec increment(written.slice_colptr(index, written_ - 1 - legs() + time),
                                written.n_rows, false, false);
            read(increment);
            increment -= *records.control[time]();
            if (const double size = time == 1 ? arma::norm(increment, "inf") : 0; size > 0) {
                member.unit = size;
            }
            arma::fmat single(increment.n_elem, 1, arma::fill::none);
            std::ranges::transform(
                increment, single.begin(), [factor = 1 / member.unit](double value) {
                    return std::min(1e12F, std::max(-1e12F, static_cast<float>(factor * value)));
                });
            member.increments.push_back(store_->put(std::move(single)));
        }
    }
}

arma::fmat Recorder::start_along(const arma::vec& direction, double unit) const {
    return arma::conv_to<arma::fmat>::from(
        (copy_read(search_.norms.states_along(direction)) - *records.control[0]()) / unit);
}

void Recorder::add_members(std::size_t count, double factor) {
    const Norms& norms = search_.norms;
    const Regridding further = records.coarser(factor, tuning.shortest_axis);
    const auto random_direction = [&](RandomStream stream) -> arma::vec {
        if (as_read->is_identity() && further.is_identity()) {
            return norms.start_space().gaussian(1, stream);
        }
        arma::vec noise = Space(further.size()).gaussian(1, stream);
        noise /= arma::sqrt(further.weights(records.weights));
        make_finite(noise);
        return norms.start().weigh(as_read->up(further.up(noise)));
    };
    // All records of a block are in memory at once, twice over.
    const auto member_bytes =
        static_cast<double>(2 * sizeof(double) * search_.problem.state.n_elem * (legs() + 1));
    const auto block = static_cast<std::size_t>(
        std::clamp(spare_bytes_ / member_bytes, 1.0, is_frugal() ? 1 : 1e3));
    for (std::size_t width = 0; count > 0; count -= width) {
        width = std::min(count, block);
        arma::mat directions(norms.start().size(), width, arma::fill::none);
        for (std::size_t column = 0; column < width;
             ++column) { // Whatever the block, for resuming.
            directions.col(column) =
                length * arma::normalise(random_direction(
                             search_.stream(4).split(search_.forecasts.runs() + column)));
        }
        norms.keep_in_bounds(directions);
        const arma::mat responses =
            (length == 1 ? search_.sample(directions) : search_.forecast(directions)) / length;
        for (std::size_t column = 0; column < width; ++column) {
            Member& member = latest_[column];
            member.increments[0] =
                store_->put(start_along(directions.unsafe_col(column), member.unit));
            member.drawn_on = factor;
            // A steady control cannot show that the first record is the start.
            const auto at = [&](std::size_t time) {
                return arma::conv_to<arma::mat>::from(*member.increments[time]());
            };
            if (records.members.empty() && !repeats_start &&
                is_start(records.weights, at(0), at(1), at(2))) {
                drop_first_record();
            }
            records.members.push_back(member);
            growths.insert_rows(growths.n_elem,
                                arma::vec{arma::norm(responses.unsafe_col(column))});
            if (first_response.is_empty() && !is_frugal()) {
                first_response = responses.col(column);
            } else if (growths.n_elem == 2 && length == 1 && !is_frugal()) {
                overlap = arma::norm_dot(first_response, responses.unsafe_col(column));
            }
        }
    }
}

void Recorder::rise_above_noise() {
    const double clean = length_for_clean_responses(search_, arma::mean(growths));
    const std::vector<Member> kept = records.members;
    const arma::vec kept_growths = growths;
    for (length = clean; length > 1.5 && search_.remaining() > least_members + 1; length /= 3) {
        records.members.clear();
        growths.reset();
        try {
            add_members(1); // Alone, so that a failure costs one run.
            add_members(least_members - 1);
            return;
        } catch (const ModelError&) {
            search_.warn("the model failed at the larger amplitude that would lift the training "
                         "forecasts above its noise, so they have a smaller one");
        }
    }
    length = 1;
    records.members = kept;
    growths = kept_growths;
}

} // namespace wingbeat::internal
