#include "wingbeat/search/samples.hpp"

namespace wingbeat::internal {
namespace {

constexpr double most_factor = 4;
constexpr double least_new_candidate = 1e-7;

} // namespace

Samples::Samples(const Space& start, const Space& end, std::size_t capacity,
                 const std::filesystem::path& directory)
    : directions_(start, capacity, directory), responses_(end, capacity + 1, directory) {}

void Samples::reserve(std::size_t more, const std::filesystem::path& directory) {
    for (Basis* basis : {&directions_, &responses_}) {
        if (basis->capacity() <= basis->size() + more) {
            Basis larger(basis->space(), basis->size() + more + 1, directory);
            arma::mat column;
            for (std::size_t index = 0; index < basis->size(); ++index) {
                basis->copy_columns(index, 1, column);
                larger.extend(column);
            }
            *basis = std::move(larger);
        }
    }
}

void Samples::add(const arma::mat& directions, const arma::mat& responses) {
    for (arma::uword column = 0; column < directions.n_cols && size() < directions_.capacity();
         ++column) {
        arma::mat direction = directions.col(column);
        const std::size_t earlier = size();
        arma::vec factors{1.0};
        if (earlier > 0) {
            factors = arma::join_cols(-factors_ * directions_.project(direction), factors);
        }
        if (arma::norm(factors) >
            most_factor * directions_.space().column_norms(outside(direction))(0)) {
            continue;
        }
        const arma::vec along = directions_.extend(direction);
        arma::mat response = responses.col(column);
        arma::vec fresh = responses_.extend(response);
        coefficients_.resize(std::max(responses_.size(), size()), size());
        fresh.resize(coefficients_.n_rows);
        coefficients_.col(earlier) = (fresh - coefficients_ * along) / along(earlier);
        factors_.resize(size(), size());
        factors_.col(earlier) = factors / along(earlier);
    }
}

void Samples::subtract(arma::vec offset) {
    if (size() > 0) {
        arma::vec along = responses_.extend(offset);
        coefficients_.resize(std::max(responses_.size(), size()), size());
        along.resize(coefficients_.n_rows);
        coefficients_ -= along * arma::sum(factors_);
    }
}

arma::mat Samples::outside(const arma::mat& directions) const {
    arma::mat rest;
    directions_.subtract(directions, directions_.project(directions), rest);
    return rest;
}

arma::mat Samples::new_parts(arma::mat candidates, std::size_t most) const {
    const Space& space = directions_.space();
    arma::mat fresh(candidates.n_rows, 0);
    candidates.each_col([&](arma::vec& candidate) {
        const double before = space.column_norms(candidate)(0);
        for (int pass = 0; pass < 2; ++pass) {
            candidate = outside(candidate);
            if (fresh.n_cols > 0) {
                arma::mat overlap = fresh.t() * candidate;
                space.sum(overlap);
                candidate -= fresh * overlap;
            }
        }
        const double length = space.column_norms(candidate)(0);
        if (fresh.n_cols < most && length > least_new_candidate * before) {
            fresh.insert_cols(fresh.n_cols, candidate / length);
        }
    });
    return fresh;
}

arma::mat Samples::apply(const arma::mat& directions) const {
    if (responses_.size() == 0) {
        return arma::zeros(responses_.space().rows, directions.n_cols);
    }
    return responses_.combine(coefficients_.head_rows(responses_.size()) *
                              directions_.project(directions));
}

arma::mat Samples::transpose(const arma::mat& responses) const {
    if (responses_.size() == 0) {
        return arma::zeros(directions_.space().rows, responses.n_cols);
    }
    return directions_.combine(coefficients_.head_rows(responses_.size()).t() *
                               responses_.project(responses));
}

arma::mat Samples::corrected(const arma::mat& directions,
                             const std::function<arma::mat(const arma::mat&)>& rough) const {
    const arma::mat along = directions_.project(directions);
    if (std::abs(arma::accu(arma::square(along)) - static_cast<double>(along.n_cols)) < 1e-13) {
        return apply(directions); // They lie among the samples, and A may be costly.
    }
    arma::mat result;
    directions_.subtract(directions, along, result);
    result = rough(result);
    if (responses_.size() > 0) {
        responses_.subtract(result, -coefficients_.head_rows(responses_.size()) * along, result);
    }
    return result;
}

void Samples::correct_transposed(const arma::mat& responses, arma::mat& directions) const {
    arma::mat excess = directions_.project(directions);
    if (responses_.size() > 0) {
        excess -= coefficients_.head_rows(responses_.size()).t() * responses_.project(responses);
    }
    directions_.subtract(directions, excess, directions);
}

Factors Samples::corrected(const Factors& rough) const {
    if (responses_.size() == 0) {
        return rough;
    }
    const arma::mat known = coefficients_.head_rows(responses_.size());
    const auto head = [this](const arma::mat& block) {
        return arma::mat(block.head_rows(block.n_rows - size()));
    };
    return {.reduce = [=, this](arma::mat directions) -> arma::mat {
                const arma::mat along = directions_.project(directions);
                directions_.subtract(directions, along, directions);
                return arma::join_cols(rough.reduce(std::move(directions)), along);
            },
            .reduce_transpose =
                [=, this](const arma::mat& block) {
                    arma::mat directions = rough.reduce_transpose(head(block));
                    directions_.subtract(directions,
                                         directions_.project(directions) - block.tail_rows(size()),
                                         directions);
                    return directions;
                },
            .evolve =
                [=, this](const arma::mat& block) {
                    arma::mat responses = rough.evolve(head(block));
                    responses_.subtract(responses, -known * block.tail_rows(size()), responses);
                    return responses;
                },
            .evolve_transpose = [=, this](arma::mat responses) -> arma::mat {
                const arma::mat along = known.t() * responses_.project(responses);
                return arma::join_cols(rough.evolve_transpose(std::move(responses)), along);
            }};
}

SingularVectors Samples::best(std::size_t count) const {
    if (size() == 0) {
        return {{}, arma::mat(directions_.space().rows, 0)};
    }
    SingularVectors best = leading_singular_vectors(coefficients_, std::min(count, size()));
    best.vectors = directions_.combine(best.vectors);
    return best;
}

} // namespace wingbeat::internal
