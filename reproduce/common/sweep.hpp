// The paper's experiment: the growth of BAP against that of the EIM-SV, for each kind of start,
// block size and iteration count.
#pragma once

#include "common/testbed.hpp"

namespace wingbeat::reproduce {

/// The cells whose growth rate is followed past the window.
struct Curves {
    Counts blocks{};
    Counts iterations{};
    std::size_t dimension = 0; ///< Also every cell of this many vectors.
};

struct Sweep {
    Table regi;
    Table megr;
};

Sweep sweep(const Testbed& testbed, const Settings& settings, const Curves& curves = {});

/// The start block of one state's Arnoldi run. `start` is "random" or "chord".
arma::mat start_block(const Testbed& testbed, const Settings& settings, std::size_t state,
                      std::string_view start, std::size_t block);

/// The leading right singular vector of the full EIM, and of one Arnoldi run from chords.
arma::vec eim_vector(const Problem& problem);
arma::vec chord_vector(const Testbed& testbed, std::size_t state, std::size_t block,
                       std::size_t iterations);

} // namespace wingbeat::reproduce
