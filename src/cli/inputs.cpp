#include "cli/inputs.hpp"

#include "formats/companions.hpp"
#include "wingbeat/support/require.hpp"

#include <fmt/format.h>

namespace wingbeat::cli {
namespace {

/// Whether the state's files have this variable, and it is not perturbed.
bool passes_through(const io::StateFile& state, const std::string& name) {
    return state.named() && std::ranges::count(state.catalogue(), name, &io::Variable::name) > 0 &&
           std::ranges::count(state.data().names(), name) == 0;
}

arma::vec not_negative(arma::vec values, const char* what, const Path& path,
                       const io::StateFile& state) {
    for (std::size_t entry = 0; entry < state.size(); ++entry) {
        if (state.missing(entry)) {
            values[entry] = 0;
        } else if (!std::isfinite(values[entry]) || values[entry] < 0) {
            internal::reject("{} must be finite and not negative, but {} has {} at {}", what,
                             path.string(),
                             std::isnan(values[entry]) ? "NaN or a fill value"
                                                       : fmt::format("{}", values[entry]),
                             state.data().place_of(entry));
        }
    }
    return values;
}

} // namespace

void warn(const std::string& text) {
    if (!text.empty()) {
        fmt::print(stderr, "wingbeat: warning: {}\n", text);
    }
}

void check_output(const Path& output, const std::vector<Path>& inputs) {
    for (const Path& input : inputs) {
        std::error_code absent;
        internal::require(input.empty() || (!equivalent(input, output, absent) &&
                                            weakly_canonical(absolute(input)) !=
                                                weakly_canonical(absolute(output))),
                          "the output {} would overwrite {}, which this command also uses",
                          output.string(), input.string());
    }
    io::check_writable(output);
}

void for_each_assigned(const io::StateFile& state, const std::string& option,
                       const Names& assignments,
                       const std::function<void(std::size_t entry, double value)>& set) {
    for (const std::string& text : assignments) {
        const std::size_t sign = text.rfind('=');
        double value = 0;
        try {
            value = finite_in(text.substr(sign + 1));
        } catch (const std::invalid_argument&) {
            internal::reject("{} takes NAME=NUMBER, not '{}'", option, text);
        }
        const auto [first, end] = sign == std::string::npos
                                      ? std::pair(std::size_t{0}, state.size())
                                      : state.range_of(text.substr(0, sign));
        for (std::size_t entry = first; entry < end; ++entry) {
            set(entry, value);
        }
    }
}

arma::vec weights_in(const Path& path, const io::StateFile& state) {
    return not_negative(io::read_weights(state, path), "weights", path, state);
}

arma::vec errors_in(const Path& path, const io::StateFile& state) {
    return not_negative(io::read_errors(state, path), "errors", path, state);
}

arma::vec bounds_of(const io::StateFile& state, const std::string& option, const Names& assignments,
                    double none) {
    Names used = assignments;
    std::erase_if(used, [&](const std::string& text) {
        return passes_through(state, text.substr(0, text.rfind('=')));
    });
    arma::vec bounds(used.empty() ? 0 : state.size(), arma::fill::value(none));
    for_each_assigned(state, option, used,
                      [&](std::size_t entry, double value) { bounds[entry] = value; });
    return bounds;
}

std::vector<bool> float32_of(const io::StateFile& state) {
    std::vector<bool> flags;
    for (const io::Variable& variable : state.data().variables) {
        flags.insert(flags.end(), variable.size(), variable.storage == io::Storage::float32);
    }
    return flags;
}

arma::mat increments_in(const Path& path, const io::StateFile& state) {
    const io::Values values = io::read_increments(state, path);
    arma::mat vectors(values.data(), state.size(), values.size() / state.size());
    for (const arma::uword index : arma::uvec(arma::find_nonfinite(vectors))) {
        const std::size_t entry = index % state.size();
        if (std::isfinite(state.data().values[entry])) {
            internal::reject("{} has NaN or Inf at {} of vector {}", path.string(),
                             state.data().place_of(entry), index / state.size() + 1);
        }
        vectors[index] = 0;
    }
    return vectors;
}

} // namespace wingbeat::cli
