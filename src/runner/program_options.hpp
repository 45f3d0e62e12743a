#pragma once

#include "formats/format.hpp"

namespace wingbeat::io {

struct ProgramOptions {
    std::string command{}; ///< For /bin/sh, with {in} and {out} unless fixed names replace them.
    std::size_t jobs = 1;
    double timeout = 0; ///< In seconds for each run; 0 means none.
    Path workdir{};     ///< Set up by WorkDirectory. Without one, no result is kept.

    // All paths below are relative to the current directory.
    Names inputs{};  ///< Where the program expects each file of the state.
    Names outputs{}; ///< What it writes, with the shell's wildcards.
    Names shared{};  ///< Every run sees these themselves, and not copies.
    Names copied{};  ///< Every run gets copies of these, whatever their size.
};

} // namespace wingbeat::io
