// Small pieces of work whose instructions `make bench-check` counts. Any file in this folder adds
// some with `const Counted name{"kind/subject/case", prepare};`. Each method, model and format
// needs one under method/, model/ or format/. Callgrind is slow: aim at a few million instructions.
#pragma once

#include <functional>
#include <string>
#include <valgrind/callgrind.h>

namespace wingbeat::bench {

/// Returns the number of forecasts that it made, which may not change either.
using Work = std::function<std::size_t()>;

struct Counted {
    /// What `prepare` itself does is not counted.
    Counted(const std::string& name, const std::function<Work()>& prepare);
};

/// Leaves a model's instructions out, so that they do not dilute a method's.
template <class Function> Function uncounted(const Function& function) {
    return [function](auto input) {
        CALLGRIND_TOGGLE_COLLECT;
        auto output = function(std::move(input));
        CALLGRIND_TOGGLE_COLLECT;
        return output;
    };
}

} // namespace wingbeat::bench
