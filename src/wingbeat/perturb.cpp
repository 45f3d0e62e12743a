#include "wingbeat/perturb.hpp"

#include "wingbeat/methods/methods.hpp"
#include "wingbeat/support/require.hpp"

#include <array>

namespace wingbeat {
namespace {

struct MethodEntry {
    Method method;
    std::string_view name;
    internal::Proposal (*propose)(internal::Search&);
};

constexpr std::array method_table{
    MethodEntry{Method::arnoldi, "arnoldi", internal::by_arnoldi},
    MethodEntry{Method::full, "full", internal::by_full_matrix},
    MethodEntry{Method::local, "local", internal::by_local_probing},
    MethodEntry{Method::learned, "learned", internal::by_learning},
    MethodEntry{Method::adjoint, "adjoint", internal::by_adjoint},
    MethodEntry{Method::automatic, "auto", internal::by_best_method},
};

const MethodEntry& entry_of(Method method) {
    const auto* found = std::ranges::find(method_table, method, &MethodEntry::method);
    internal::require(found != method_table.end(), "there is no method number {}",
                      static_cast<int>(method));
    return *found;
}

} // namespace

std::string_view name_of(Method method) { return entry_of(method).name; }

Method method_named(std::string_view name) {
    std::string allowed;
    for (const MethodEntry& entry : method_table) {
        if (entry.name == name) {
            return entry.method;
        }
        allowed += fmt::format("{}{}", allowed.empty() ? "" : ", ", entry.name);
    }
    internal::reject("there is no method '{}'; allowed are {}", name, allowed);
}

Result perturb(const Problem& problem, const Options& options) {
    internal::Search search(problem, options);
    return internal::conclude(search, entry_of(search.budget.method).propose(search));
}

} // namespace wingbeat
