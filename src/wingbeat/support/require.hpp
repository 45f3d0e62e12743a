#pragma once

#include <fmt/format.h>
#include <stdexcept>
#include <utility>

namespace wingbeat::internal {

template <class... Args>
[[noreturn]] void reject(fmt::format_string<Args...> text, Args&&... args) {
    throw std::invalid_argument(fmt::format(text, std::forward<Args>(args)...));
}

template <class... Args>
void require(bool holds, fmt::format_string<Args...> text, Args&&... args) {
    if (!holds) {
        reject(text, std::forward<Args>(args)...);
    }
}

} // namespace wingbeat::internal
