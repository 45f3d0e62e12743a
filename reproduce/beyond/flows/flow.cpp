#include "beyond/flows/flow.hpp"

#include <array>

namespace wingbeat::reproduce {
namespace {

// The classical Runge-Kutta rule: how far each stage goes along the one before, and its weight.
constexpr std::array stage_lengths{0.0, 0.5, 0.5, 1.0};
constexpr std::array stage_weights{1.0 / 6, 1.0 / 3, 1.0 / 3, 1.0 / 6};

/// Adds the point of each stage to `stages`, if that is given.
arma::vec step(const Flow& flow, const arma::vec& x, std::vector<arma::vec>* stages = nullptr) {
    arma::vec next = x;
    arma::vec rate(x.n_elem);
    for (std::size_t stage = 0; stage < stage_lengths.size(); ++stage) {
        const arma::vec at = x + flow.step * stage_lengths.at(stage) * rate;
        rate = flow.constrain.apply(flow.forcing + flow.linear.apply(at) +
                                    flow.gather.apply(flow.left.apply(at) % flow.right.apply(at)));
        next += flow.step * stage_weights.at(stage) * rate;
        if (stages != nullptr) {
            stages->push_back(at);
        }
    }
    return flow.damp.apply(next);
}

arma::vec step_back(const Flow& flow, const arma::vec* stages, const arma::vec& after) {
    const arma::vec y = flow.damp.transposed(after);
    arma::vec before = y;
    arma::vec handed_on(y.n_elem);
    for (std::size_t stage = stage_lengths.size(); stage-- > 0;) {
        const arma::vec rate =
            flow.constrain.transposed(flow.step * stage_weights.at(stage) * y + handed_on);
        const arma::vec product = flow.gather.transposed(rate);
        const arma::vec at = flow.linear.transposed(rate) +
                             flow.left.transposed(product % flow.right.apply(stages[stage])) +
                             flow.right.transposed(product % flow.left.apply(stages[stage]));
        before += at;
        handed_on = flow.step * stage_lengths.at(stage) * at;
    }
    return before;
}

/// Reads the columns in order, which is several times faster than Armadillo's product.
StateFunction transpose_of(const arma::sp_mat& matrix) {
    return [matrix](const arma::vec& y) {
        arma::vec x(matrix.n_cols);
        matrix.sync();
        for (arma::uword column = 0; column < matrix.n_cols; ++column) {
            for (auto at = matrix.col_ptrs[column]; at < matrix.col_ptrs[column + 1]; ++at) {
                x[column] += matrix.values[at] * y[matrix.row_indices[at]];
            }
        }
        return x;
    };
}

} // namespace

Linear::Linear(const arma::sp_mat& matrix)
    : apply(transpose_of(matrix.t())), transposed(transpose_of(matrix)) {}

Linear::Linear(const arma::mat& matrix)
    : apply([matrix](const arma::vec& x) { return arma::vec(matrix * x); }),
      transposed([matrix](const arma::vec& y) { return arma::vec(matrix.t() * y); }) {}

Linear operator*(const Linear& outer, const Linear& inner) {
    return {[=](const arma::vec& x) { return outer.apply(inner.apply(x)); },
            [=](const arma::vec& y) { return inner.transposed(outer.transposed(y)); }};
}

arma::mat Flow::forecast(const arma::vec& state) const {
    arma::mat written(state.n_elem, records);
    arma::vec x = into.apply(state);
    for (std::size_t done = 1; done <= records * steps_per_record; ++done) {
        x = reproduce::step(*this, x);
        if (done % steps_per_record == 0) {
            written.col(done / steps_per_record - 1) = out.apply(x);
        }
    }
    return written;
}

arma::vec Flow::after(arma::vec state, std::size_t windows) const {
    for (; windows > 0; --windows) {
        state = forecast(state).tail_cols(1);
    }
    return state;
}

Problem Flow::problem(const arma::vec& state) const {
    Problem made{.state = state, .amplitude = 1e-5, .norm = {.weights = weights}, .grid = grid};
    made.records = [this](const arma::mat& states) {
        arma::cube all(states.n_rows, records, states.n_cols);
        for (arma::uword member = 0; member < states.n_cols; ++member) {
            all.slice(member) = forecast(states.col(member));
        }
        return all;
    };
    made.adjoint = each_state([this, state, stages = std::make_shared<std::vector<arma::vec>>()](
                                  const arma::vec& increment) {
        for (arma::vec x = into.apply(state);
             stages->size() < stage_lengths.size() * records * steps_per_record;) {
            x = reproduce::step(*this, x, stages.get());
        }
        arma::vec y = out.transposed(increment);
        for (std::size_t end = stages->size(); end > 0; end -= stage_lengths.size()) {
            y = step_back(*this, &stages->at(end - stage_lengths.size()), y);
        }
        return into.transposed(y);
    });
    return made;
}

} // namespace wingbeat::reproduce
