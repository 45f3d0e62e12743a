#include "common/contest.hpp"

namespace wingbeat::reproduce {
namespace {

constexpr std::size_t least_promised_runs = 16;
constexpr double allowed_shortfall = 0.1;

/// In the states in which an entry took part.
struct LogGrowths {
    std::vector<double> own;
    std::vector<double> best;

    [[nodiscard]] Estimate share() const { return relative_growth_integral(own, best); }
};

using Standings = std::map<Entry, LogGrowths>;

Standings standings_of(const std::vector<Round>& rounds) {
    Standings standings;
    for (const Round& round : rounds) {
        for (const auto& [entry, growth] : round.growths) {
            standings[entry].own.push_back(std::log(growth));
            standings[entry].best.push_back(std::log(round.best));
        }
    }
    return standings;
}

/// A tie goes to the smaller block.
bool has_best_block(const Standings& standings, const Entry& entry) {
    const auto first = standings.lower_bound({entry.method, entry.runs});
    const auto last = standings.lower_bound({entry.method, entry.runs + 1});
    const auto share = [](const auto& standing) { return standing.second.share().value; };
    return std::ranges::max_element(first, last, {}, share)->first.block == entry.block;
}

double goal_of_auto(const Standings& standings, std::size_t runs) {
    const auto share = [&](const char* method) { return standings.at({method, runs}).share(); };
    double goal = std::max(share("local").value, share("arnoldi").value) - allowed_shortfall;
    const LogGrowths& now = standings.at({"auto", runs});
    for (const auto& [entry, fewer] : standings) {
        if (entry.method == "auto" && entry.runs < runs) {
            const Estimate gain =
                relative_growth_integral(arma::vec(now.own) - arma::vec(fewer.own), now.best);
            // The report gives shares to two decimals.
            goal = std::max(goal, fewer.share().value - std::max(2 * gain.standard_error, 0.005));
        }
    }
    return goal;
}

} // namespace

double growth_by(Method method, const Problem& problem, std::size_t runs, std::uint64_t seed) {
    return perturb(problem, {.method = method, .runs = runs, .seed = seed, .threads = 1}).growth(0);
}

Growths our_methods(const Problem& problem, const Counts& budgets, std::uint64_t seed) {
    Problem plain = problem;
    plain.adjoint = nullptr;
    Growths growths;
    for (const std::size_t runs : budgets) {
        for (const Method method : {Method::arnoldi, Method::local, Method::automatic}) {
            growths[{std::string(name_of(method)), runs}] = growth_by(method, plain, runs, seed);
        }
        growths[{"adjoint", runs}] = growth_by(Method::adjoint, problem, runs, seed);
    }
    return growths;
}

void add_shares(Table& table, const std::string& problem, std::size_t window,
                const Settings& settings, const std::function<Round(std::size_t state)>& play) {
    std::vector<Round> rounds(settings.states);
    over_states(settings, problem, [&](std::size_t state) {
        rounds[state] = play(state);
        return arma::vec{rounds[state].best};
    });
    const Standings standings = standings_of(rounds);
    for (const auto& [entry, growths] : standings) {
        if (!has_best_block(standings, entry)) {
            continue;
        }
        std::optional<double> goal = entry.goal > 0 ? std::optional(entry.goal) : std::nullopt;
        if (entry.method == "auto" && entry.runs >= least_promised_runs) {
            goal = goal_of_auto(standings, entry.runs);
        }
        const Estimate share = growths.share();
        const char* met = share.value >= goal.value_or(0) ? "yes" : "no";
        table.add(problem, time_step * static_cast<double>(window), entry.method, entry.runs,
                  share.value, share.standard_error, arma::mean(arma::vec(growths.best)),
                  growths.own.size(), entry.block > 0 ? std::to_string(entry.block) : "",
                  goal ? fmt::format("{:.4f}", *goal) : "", goal ? met : "");
    }
}

Table contest_table(const Settings& settings, const std::string& best) {
    return settings.table("Share of the log growth of " + best + ", counting every forecast",
                          {"problem", "window", "method", "runs", "share", "stderr",
                           "best_log_growth", "states", "best_block", "goal", "met"});
}

} // namespace wingbeat::reproduce
