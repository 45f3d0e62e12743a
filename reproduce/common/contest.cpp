#include "common/contest.hpp"

namespace wingbeat::reproduce {
namespace {

/// Each try is its own measurement, so only the control comes off the budget.
arma::vec best_of_random(const Problem& problem, std::uint64_t seed) {
    IncrementOperator evolve(problem);
    double best = 0;
    return at_each_budget([&](std::size_t runs) {
        while (evolve.runs() < runs) {
            const arma::vec direction = random_vectors(evolve.size(), 1, seed + evolve.runs());
            best = std::max(best, arma::norm(arma::vec(evolve(arma::normalise(direction)))));
        }
        return best;
    });
}

} // namespace

arma::vec at_each_budget(const std::function<double(std::size_t runs)>& growth) {
    arma::vec values(budgets.size());
    for (std::size_t index = 0; index < budgets.size(); ++index) {
        values(index) = growth(budgets.at(index));
    }
    return values;
}

Standings from_scratch(const Problem& problem, std::uint64_t seed) {
    const auto by = [&](Method method) {
        return at_each_budget([&](std::size_t runs) {
            return perturb(problem, {.method = method, .runs = runs, .seed = seed}).growth(0);
        });
    };
    return {{"random", best_of_random(problem, seed)},
            {"bap_random", by(Method::arnoldi)},
            {"local", by(Method::local)},
            {"auto", by(Method::automatic)}};
}

void add_shares(Table& table, const std::string& problem, std::size_t window,
                const Settings& settings, const std::function<Standings(std::size_t state)>& play) {
    std::vector<Standings> states(settings.states);
    const arma::vec best = over_states(settings, problem, [&](std::size_t state) {
        states[state] = play(state);
        return arma::vec(arma::log(states[state].extract("best").mapped()));
    });
    for (const auto& [method, ignored] : states.front()) {
        for (std::size_t index = 0; index < budgets.size(); ++index) {
            arma::vec growth(states.size());
            for (std::size_t state = 0; state < states.size(); ++state) {
                growth(state) = std::log(states[state].at(method)(index));
            }
            const Estimate share = relative_growth_integral(growth, best);
            table.add(problem, time_step * static_cast<double>(window), method, budgets.at(index),
                      share.value, share.standard_error, arma::mean(best));
        }
    }
}

Table contest_table(const Settings& settings, const std::string& best) {
    return settings.table(
        "Share of the log growth of " + best + ", counting every forecast",
        {"problem", "window", "method", "runs", "share", "stderr", "best_log_growth"});
}

} // namespace wingbeat::reproduce
