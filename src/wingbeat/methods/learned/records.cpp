#include "wingbeat/methods/learned/records.hpp"

#include "wingbeat/errors.hpp"

#include <fmt/format.h>

namespace wingbeat::internal {
namespace {

/// A record is the start if it lies this much nearer to the input than to the next record.
constexpr double start_nearness = 0.02;

/// In vectors: Lanczos, the planes of two threads, and the smallest table.
constexpr double working_vectors = 90;

} // namespace

Records::Records(Search& search) : search_(search) {
    search.forecasts.on_records = [this](const arma::cube& records) {
        if (count_ == 0) {
            keep_control(arma::mat(const_cast<double*>(records.memptr()), records.n_rows,
                                   records.n_cols, false, true));
        } else if (!control_.empty()) {
            keep_members(records);
        }
    };
    try {
        search.begin();
    } catch (...) {
        search.forecasts.on_records = nullptr;
        throw;
    }
}

Records::~Records() { search_.forecasts.on_records = nullptr; }

arma::mat Records::transformed(arma::mat states) const {
    const Model& transform = search_.problem.norm.transform;
    return transform ? transform(std::move(states)) : std::move(states);
}

double Records::least_bytes() const {
    const auto vectors =
        static_cast<double>(count_ + 2 * search_.budget.forecasts + 14 * search_.options.count);
    return (vectors + working_vectors) *
           static_cast<double>(sizeof(double) * search_.problem.state.n_elem);
}

void Records::keep_control(const arma::mat& records) {
    count_ = records.n_cols;
    if (count_ < 2 || records.n_rows != search_.problem.state.n_elem) {
        return;
    }
    const Coordinates& norm = search_.norms.end();
    first_ = arma::norm(norm.weigh(records.col(0) - search_.norms.state())) <
                     start_nearness * arma::norm(norm.weigh(records.col(1) - records.col(0)))
                 ? 1
                 : 0;
    spare_bytes_ =
        search_.budget.room_beside(least_bytes()) / 3; // The shelf, a table, and its copies.
    shelf_ = std::make_unique<Shelf>(spare_bytes_, search_.budget.scratch_directory());
    for (std::size_t record = 0; record < count_ && spare_bytes_ > 0; ++record) {
        control_.push_back(shelf_->put(transformed(records.col(record))));
    }
}

void Records::keep_members(const arma::cube& records) {
    if (records.n_cols != count_ || records.n_rows != search_.problem.state.n_elem) {
        throw ModelError(fmt::format(
            "run {}: the model returned {} records of {} values, but {} of {} for the control",
            search_.forecasts.runs() + 1 - records.n_slices, records.n_cols, records.n_rows, count_,
            search_.problem.state.n_elem));
    }
    latest_.assign(records.n_slices, {});
    for (std::size_t index = 0; index < records.n_slices; ++index) {
        Member& member = latest_[index];
        for (std::size_t record = 0; record < count_; ++record) {
            arma::mat increment =
                transformed(arma::mat(records.slice_colptr(index, record), records.n_rows, 1));
            increment -= *control_[record]();
            increment.transform([](double value) { return std::isfinite(value) ? value : 0; });
            if (const double size = record == 0 ? arma::norm(increment, "inf") : 0; size > 0) {
                member.unit = size;
            }
            increment = arma::clamp(increment / member.unit, -1e12, 1e12);
            member.increments.push_back(shelf_->put(arma::conv_to<arma::fmat>::from(increment)));
        }
    }
}

arma::vec Records::control(std::size_t time) const {
    return time == 0 ? transformed(search_.norms.state()) : *control_.at(first_ + time - 1)();
}

void Records::find_start(const Member& member, const arma::vec& direction) {
    const Norms& norms = search_.norms;
    const auto increment_at = [&](std::size_t record) {
        return norms.end().weigh(member.unit *
                                 arma::conv_to<arma::mat>::from(*member.increments[record]()));
    };
    const arma::mat input =
        norms.end().of_states(norms.states_along(direction)) - norms.end().of_states(norms.state());
    if (arma::norm(increment_at(0) - input) <
        start_nearness * arma::norm(increment_at(1) - increment_at(0))) {
        first_ = 1;
    }
}

} // namespace wingbeat::internal
