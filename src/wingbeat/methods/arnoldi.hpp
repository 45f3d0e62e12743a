#pragma once

#include "wingbeat/linalg/arnoldi_process.hpp"
#include "wingbeat/methods/methods.hpp"

namespace wingbeat::internal {

/// Block Arnoldi on Y from `start`, up to `dimension` forecasts. With a directory the basis lies
/// in a file there. block_arnoldi() and the method both begin here.
ArnoldiProcess run_arnoldi(const Norms& norms, const BlockMap& evolve, arma::mat start,
                           std::size_t block, std::size_t dimension, std::size_t capacity,
                           RandomStream stream, const std::filesystem::path& directory = {});

/// The method, from start vectors that another method hands over.
/// It asks `gives_way` after each block, and then ends with no direction.
Proposal by_arnoldi_from(Search& search, arma::mat start,
                         const std::function<bool()>& gives_way = {});

} // namespace wingbeat::internal
