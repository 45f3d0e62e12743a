#include "wingbeat/problem/coordinates.hpp"

#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {
namespace {

arma::mat apply_in_shape(const Model& map, arma::mat block) {
    const arma::SizeMat shape = arma::size(block);
    block = map(std::move(block));
    require(arma::size(block) == shape, "the norm's transform turned a {} x {} block into {} x {}",
            shape.n_rows, shape.n_cols, block.n_rows, block.n_cols);
    return block;
}

} // namespace

Coordinates::Coordinates(arma::vec scales, Model transform, Model inverse, const arma::vec& state)
    : state_(state), transform_(std::move(transform)), inverse_(std::move(inverse)),
      size_(state.n_elem), scales_(std::move(scales)) {
    if (arma::any(scales_ == 0)) {
        entries_ = arma::find(scales_ > 0);
        size_ = entries_.n_elem;
        scales_ = scales_(entries_).eval();
    }
    if (transform_) {
        transformed_ = apply_in_shape(transform_, state);
    }
    for (std::size_t coordinate = 0; coordinate < size_; ++coordinate) {
        const std::size_t index = entry(coordinate);
        require(std::isfinite(state[index]),
                "the state is {} at index {}; give that point weight 0 to leave it out",
                state[index], index);
        require(!transform_ || std::isfinite(transformed_[index]),
                "the norm's transform of the state is not finite at index {}", index);
    }
}

void Coordinates::rescale(arma::mat& block, bool divide) const {
    if (scales_.is_empty()) {
        return;
    }
    if (divide) {
        block.each_col() /= scales_;
    } else {
        block.each_col() %= scales_;
    }
}

arma::mat Coordinates::gather(arma::mat block, bool divide) const {
    if (masked()) {
        block = block.rows(entries_).eval();
    }
    rescale(block, divide);
    return block;
}

arma::mat Coordinates::scatter(arma::mat block, bool divide) const {
    rescale(block, divide);
    if (!masked()) {
        return block;
    }
    arma::mat whole(state_.n_elem, block.n_cols);
    whole.rows(entries_) = block;
    return whole;
}

arma::mat Coordinates::of_states(arma::mat states) const {
    return weigh(transform_ ? apply_in_shape(transform_, std::move(states)) : std::move(states));
}

arma::mat Coordinates::states_along(arma::mat directions, double length) const {
    arma::mat states = unweigh(std::move(directions));
    const arma::vec& origin = transform_ ? transformed_ : state_;
    states.each_col([&](arma::vec& column) { column = origin + length * column; });
    return transform_ ? apply_in_shape(inverse_, std::move(states)) : std::move(states);
}

arma::mat Coordinates::increments_along(arma::mat directions, double length) const {
    if (!transform_) {
        // In the order of states_along, so that state + increment is the forecast's input to the
        // bit.
        directions = unweigh(std::move(directions));
        directions *= length;
        return directions;
    }
    arma::mat increments = states_along(std::move(directions), length);
    increments.each_col() -= state_;
    increments.replace(arma::datum::nan, 0); // Masked entries of the state may be NaN.
    return increments;
}

arma::mat Coordinates::of_increments(arma::mat increments) const {
    if (!transform_) {
        return weigh(std::move(increments));
    }
    increments.each_col() += state_;
    increments = apply_in_shape(transform_, std::move(increments));
    increments.each_col() -= transformed_;
    return weigh(std::move(increments));
}

} // namespace wingbeat::internal
