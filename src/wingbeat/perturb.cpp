#include "wingbeat/perturb.hpp"

#include "wingbeat/methods/methods.hpp"
#include "wingbeat/search/conclusion.hpp"
#include "wingbeat/support/require.hpp"

#include <array>

namespace wingbeat {
namespace internal {
namespace {

constexpr std::array method_table{
    MethodEntry{Method::arnoldi, "arnoldi", "block Arnoldi", by_arnoldi, nullptr},
    MethodEntry{Method::full, "full", "one forecast per unknown", by_full_matrix, from_full_matrix},
    MethodEntry{Method::local, "local", "local probing", by_local_probing, from_local_probing},
    MethodEntry{Method::learned, "learned", "learnt dynamics", by_learning, from_learning},
    MethodEntry{Method::adjoint, "adjoint", "the model's adjoint", by_adjoint, from_adjoint},
    MethodEntry{Method::stand_in, "stand-in", "a stand-in model", by_stand_in, from_stand_in},
    MethodEntry{Method::automatic, "auto", "", by_best_method, from_best_method},
};

} // namespace

const MethodEntry& entry_of(Method method) {
    const auto* found = std::ranges::find(method_table, method, &MethodEntry::method);
    require(found != method_table.end(), "there is no method number {}", static_cast<int>(method));
    return *found;
}

} // namespace internal

std::string_view name_of(Method method) { return internal::entry_of(method).name; }

Method method_named(std::string_view name) {
    std::string allowed;
    for (const internal::MethodEntry& entry : internal::method_table) {
        if (entry.name == name) {
            return entry.method;
        }
        allowed += fmt::format("{}{}", allowed.empty() ? "" : ", ", entry.name);
    }
    internal::reject("there is no method '{}'; allowed are {}", name, allowed);
}

Result perturb(const Problem& problem, const Options& options) {
    internal::Search search(problem, options);
    Result result =
        internal::conclude(search, internal::entry_of(search.budget.method).propose(search));
    result.headline.insert(0, internal::entry_of(result.method).headline);
    return result;
}

} // namespace wingbeat
