// What the flows on a C grid share. A velocity lies on the face of its cell that looks back.
#pragma once

#include "beyond/flows/flow.hpp"

namespace wingbeat::reproduce {

arma::sp_mat diagonal(const arma::vec& values);

/// Gives each point of a line the value one point back.
arma::sp_mat one_back(std::size_t length);

/// A matrix of `rows` x `columns` fields, which holds `block` at one place.
arma::sp_mat placed(const arma::sp_mat& block, std::size_t row, std::size_t column,
                    std::size_t rows, std::size_t columns);

/// A rigid lid. `push` maps a pressure in each column of water to its force on the state.
struct Lid {
    Lid(const arma::sp_mat& push, const arma::vec& weights, const arma::vec& sea);

    Linear pressure;  ///< That which cancels the divergence of a tendency's depth-mean flow.
    Linear constrain; ///< Removes that divergence, and sets the entries of weight 0 to 0.
};

} // namespace wingbeat::reproduce
