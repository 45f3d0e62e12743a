#include "beyond/ensembles/trial.hpp"

#include "beyond/ensembles/recipes.hpp"
#include "beyond/ensembles/scores.hpp"
#include "common/testbed.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::reproduce {
namespace {

constexpr std::size_t factor_count = 7;
/// A member is cut off this many standard deviations out, or a narrow one could drain a cell.
constexpr double most_errors = 5;
constexpr const char* reference_recipe = "auto_records";

/// The factors that tuning tries: 0.35 to 2.8.
double factor_at(double index) { return std::exp2((index - 3) / 2); }

enum Measure : std::uint8_t { ranked, variance, squared_error, spanned, control, measure_count };

/// An analysis, the truth that follows it, and the ensembles about it.
class Case {
  public:
    Case(const Twin& twin, std::uint64_t seed) : twin_(twin) {
        const Analyses analyses = run_filter(twin, seed);
        analysis_ = analyses.mean.tail_cols(1);
        error_ = analyses.error.tail_cols(1);
        offsets = make_offsets(twin, analyses, seed);
        truth_and_control_ = forecast(arma::join_rows(analyses.truth.tail_cols(1), analysis_));
    }

    /// One row per Measure, and one column per lead.
    [[nodiscard]] arma::mat measures(const std::string& recipe, double factor) const {
        const arma::cube members = ensemble(recipe, factor);
        const Counts& leads = twin_.leads;
        internal::require(members.is_finite(),
                          "{} blew up from a member of {} at the factor {:.2f}", twin_.name, recipe,
                          factor);
        arma::mat result(measure_count, leads.size());
        for (std::size_t lead = 0; lead < leads.size(); ++lead) {
            const arma::mat& known = truth_and_control_.slice(lead);
            const Scores scores = scores_of(members.slice(lead), known.col(0));
            result.col(lead) = arma::vec{scores.crps, scores.variance, scores.squared_error,
                                         scores.spanned, crps(known.col(1), known.col(0))};
        }
        return result;
    }

    /// The CRPS alone, at each lead. It is infinite if a member blows up.
    [[nodiscard]] arma::rowvec ranked_scores(const std::string& recipe, double factor) const {
        const arma::cube members = ensemble(recipe, factor);
        const Counts& leads = twin_.leads;
        arma::rowvec result(leads.size());
        for (std::size_t lead = 0; lead < leads.size(); ++lead) {
            result(lead) = members.slice(lead).is_finite()
                               ? crps(members.slice(lead), truth_and_control_.slice(lead).col(0))
                               : arma::datum::inf;
        }
        return result;
    }

    Offsets offsets;

  private:
    [[nodiscard]] arma::cube ensemble(const std::string& recipe, double factor) const {
        const arma::mat limit = arma::repmat(most_errors * error_, 1, offsets.at(recipe).n_cols);
        const arma::mat cut = arma::min(arma::max(factor * offsets.at(recipe), -limit), limit);
        return forecast(cut.each_col() + analysis_);
    }

    /// In the coordinates of the norm, with one slice per lead.
    [[nodiscard]] arma::cube forecast(arma::mat states) const {
        const Counts& leads = twin_.leads;
        arma::cube points(states.n_rows, states.n_cols, leads.size());
        for (std::size_t lead = 0; lead < leads.size(); ++lead) {
            if (lead > 0) {
                states = twin_.model(leads.at(lead) - leads.at(lead - 1))(std::move(states));
            }
            points.slice(lead) = states.each_col() % arma::sqrt(twin_.weights);
        }
        return points;
    }

    const Twin& twin_;
    arma::vec analysis_;
    arma::vec error_;
    arma::cube truth_and_control_;
};

/// Recipe -> its results, with one slice per case.
using Results = std::map<std::string, arma::cube>;

/// The `purpose` keeps the cases for tuning apart from those for scoring.
Results over_cases(const Twin& twin, const Settings& settings, std::size_t purpose,
                   const std::function<arma::mat(const Case&, const std::string& recipe)>& work) {
    std::vector<std::map<std::string, arma::mat>> cases(settings.states);
    over_states(settings, twin.name, [&](std::size_t index) {
        const Case one(twin, seed_for(settings, index, purpose));
        for (const auto& [recipe, ignored] : one.offsets) {
            cases[index][recipe] = work(one, recipe);
        }
        return arma::vec(1);
    });
    Results results;
    for (std::size_t index = 0; index < cases.size(); ++index) {
        for (const auto& [recipe, values] : cases[index]) {
            results.try_emplace(recipe, values.n_rows, values.n_cols, cases.size())
                .first->second.slice(index) = values;
        }
    }
    return results;
}

/// The factor of least CRPS. Each lead after the start counts alike, however large its errors are.
std::map<std::string, double> tuned_factors(const Twin& twin, const Settings& settings) {
    const Counts& leads = twin.leads;
    const Results tried =
        over_cases(twin, settings, 1, [&](const Case& one, const std::string& recipe) {
            arma::mat scores(factor_count, leads.size());
            for (std::size_t index = 0; index < factor_count; ++index) {
                scores.row(index) =
                    one.ranked_scores(recipe, factor_at(static_cast<double>(index)));
            }
            return scores;
        });
    std::map<std::string, double> factors;
    for (const auto& [recipe, scores] : tried) {
        const arma::mat sums = arma::sum(scores, 2);
        factors[recipe] =
            factor_at(place_of_minimum(arma::sum(arma::log(sums.tail_cols(leads.size() - 1)), 1)));
    }
    return factors;
}

/// Score -> its value in each case.
std::map<std::string, arma::vec> reported_scores(const arma::cube& measures, std::size_t lead) {
    const auto of = [&](Measure measure) {
        return arma::vec(arma::vectorise(measures.tube(measure, lead)));
    };
    return {{"crps", ratio_by_case(of(ranked), of(control))},
            {"spread", ratio_by_case(of(variance), of(squared_error), 0.5)},
            {"span", of(spanned)}};
}

/// The gain in CRPS at the window's end that the chosen members should have over this recipe, if
/// any: a share of its score, beside three standard errors.
std::optional<double> goal_against(const Twin& twin, const std::string& recipe) {
    if (recipe == "filter") {
        return twin.name == "Lorenz-96" ? 0.02 : 0;
    }
    return recipe == "random" || recipe == "bred" ? std::optional(0.0) : std::nullopt;
}

} // namespace

void add_twin(Table& table, const Twin& twin, Settings settings, std::size_t cases) {
    settings.states = std::max<std::size_t>(cases / 3, 2);
    const std::map<std::string, double> factors = tuned_factors(twin, settings);
    settings.states = std::max<std::size_t>(cases, 2);
    const Results results =
        over_cases(twin, settings, 0, [&](const Case& one, const std::string& recipe) {
            return one.measures(recipe, factors.at(recipe));
        });
    for (const auto& [recipe, measures] : results) {
        for (std::size_t lead = 0; lead < twin.leads.size(); ++lead) {
            const auto reference = reported_scores(results.at(reference_recipe), lead);
            const auto chosen = reported_scores(results.at(chosen_beside(recipe)), lead);
            for (const auto& [score, values] : reported_scores(measures, lead)) {
                const Estimate mean = mean_of(values);
                const Estimate difference = mean_of(values - reference.at(score));
                const Estimate loss = mean_of(values - chosen.at(score));
                const std::optional<double> goal = goal_against(twin, recipe);
                const bool met =
                    goal && loss.value >= std::max(*goal * mean.value, 3 * loss.standard_error);
                const bool judged =
                    goal && score == "crps" && twin.leads[lead] == search_window && !twin.stand_in;
                table.add(twin.name, recipe, score,
                          twin.step_time * static_cast<double>(twin.leads[lead]), mean.value,
                          mean.standard_error, difference.value, difference.standard_error,
                          factors.at(recipe), settings.states, loss.value, loss.standard_error,
                          !judged ? ""
                          : met   ? "yes"
                                  : "no");
            }
        }
    }
}

Table ensemble_table(const Settings& settings) {
    Table table = settings.table(
        "Ensemble scores against lead time, with their paired differences from those of "
        "auto_records and from those of the chosen members",
        {"model", "method", "name", "time", "value", "stderr", "difference", "difference_stderr",
         "factor", "cases", "over_chosen", "over_chosen_stderr", "met"});
    table.comments.emplace_back("goal: over_chosen higher");
    return table;
}

Table small_models_table(const Settings& settings) {
    Table table = ensemble_table(settings);
    add_twin(table, lorenz_twin(), settings, settings.states);
    add_twin(table, water_twin(), settings, settings.states / 12);
    return table;
}

} // namespace wingbeat::reproduce
