#include "wingbeat/methods/coordinates.hpp"

#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {
namespace {

void check_weights(const arma::vec& weights, const char* name, std::size_t size) {
    require(weights.is_empty() || weights.n_elem == size,
            "there are {} {} for a state of {} values", weights.n_elem, name, size);
    for (arma::uword entry = 0; entry < weights.n_elem; ++entry) {
        require(std::isfinite(weights[entry]) && weights[entry] >= 0,
                "{} must be finite and not negative, but the one at index {} is {}", name, entry,
                weights[entry]);
    }
}

arma::mat apply_in_shape(const Model& map, arma::mat block) {
    const arma::SizeMat shape = arma::size(block);
    block = map(std::move(block));
    require(arma::size(block) == shape, "the norm's transform turned a {} x {} block into {} x {}",
            shape.n_rows, shape.n_cols, block.n_rows, block.n_cols);
    return block;
}

} // namespace

Coordinates::Coordinates(const Norm& norm, const arma::vec& state)
    : state_(state), transform_(norm.transform), inverse_(norm.inverse), size_(state.n_elem) {
    require(static_cast<bool>(transform_) == static_cast<bool>(inverse_),
            "a norm needs both a transform and its inverse, or neither");
    check_weights(norm.weights, "weights", state.n_elem);
    check_weights(norm.target, "target weights", state.n_elem);
    scales_ = arma::sqrt(norm.weights);
    target_ = arma::sqrt(norm.target);
    if (arma::any(norm.weights == 0)) {
        entries_ = arma::find(norm.weights > 0);
        size_ = entries_.n_elem;
        scales_ = scales_(entries_).eval();
        target_ = target_.is_empty() ? arma::vec() : arma::vec(target_(entries_));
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

arma::mat Coordinates::weigh(arma::mat block) const {
    if (masked()) {
        block = block.rows(entries_).eval();
    }
    if (!scales_.is_empty()) {
        block.each_col() %= scales_;
    }
    return block;
}

arma::mat Coordinates::unweigh(arma::mat block) const {
    if (!scales_.is_empty()) {
        block.each_col() /= scales_;
    }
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
        directions *= length;
        return unweigh(std::move(directions));
    }
    arma::mat increments = states_along(std::move(directions), length);
    increments.each_col() -= state_;
    increments.replace(arma::datum::nan, 0); // Masked entries of the state may be NaN.
    return increments;
}

arma::mat Coordinates::of_increments(arma::mat increments, double length) const {
    if (!transform_) {
        return weigh(std::move(increments));
    }
    increments = length * arma::normalise(increments);
    increments.each_col() += state_;
    increments = apply_in_shape(transform_, std::move(increments));
    increments.each_col() -= transformed_;
    return weigh(std::move(increments));
}

} // namespace wingbeat::internal
