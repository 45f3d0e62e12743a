// The claims of the paper's section 2, on the EIM and its projection H.
#include "common/statistics.hpp"
#include "verdicts/claims/claims.hpp"

namespace wingbeat::reproduce {
namespace {

void judge_bounds(const Tables& tables, Verdicts& verdicts) {
    const auto both = [&](const char* name, const char* column = "value") {
        return Numbers{diagnostic(tables, "l96", name, column),
                       diagnostic(tables, "swm", name, column)};
    };
    const Numbers ratio = both("non_normality");
    const Numbers worst = both("non_normality", "most");
    verdicts.judge("The non-normality ratio is below 0.05 (Lorenz-96) and 0.1 (shallow water)",
                   {ratio[0] < 0.05, ratio[1] < 0.1},
                   "{:.3f} and {:.3f} on average and up to {:.3f} and {:.3f} in single states. The "
                   "ratio is proportional to the amplitude so it proves little",
                   ratio[0], ratio[1], worst[0], worst[1]);
    const Numbers lemma = both("lemma1_bound");
    const Numbers residual = both("residual");
    const Numbers theorem = both("theorem1_bound");
    verdicts.note("Lemma 1 gives “only a weak estimate”",
                  "{:.1f} and {:.1f} times the EIM's norm in one state of each model. This is no "
                  "test of the lemma: it needs an invariant space and these Krylov spaces are not "
                  "invariant (residuals {:.2f} and {:.2f}). Theorem 1 applies and gives {:.2f} and "
                  "{:.2f}",
                  lemma[0], lemma[1], residual[0], residual[1], theorem[0], theorem[1]);
}

void judge_norm_of_h(const Tables& tables, Verdicts& verdicts) {
    const auto norms = [&](const char* model, const std::string& shape) {
        return tables("diagnostics").where({{"model", model}}).filtered([&](const Row& row) {
            return row.text("name").starts_with("h_norm_" + shape);
        });
    };
    const auto ranges = [&](const char* model) {
        return fmt::format("{} with the square H and {} with the rectangular one; over both starts "
                           "and every block size that divides the dimension",
                           range_of(norms(model, "square").numbers("value")),
                           range_of(norms(model, "rectangular").numbers("value")));
    };
    verdicts.judge(
        "H has over 0.8 of the EIM's norm at dimension 12 (Lorenz-96)",
        each_row(norms("l96", ""), [](const Row& row) { return row.number("value") > 0.8; }), "{}",
        ranges("l96"));
    verdicts.note("“Almost the same holds” at dimension 40 (shallow water)", "{}", ranges("swm"));
}

} // namespace

void judge_matrices(const Tables& tables, Verdicts& verdicts) {
    judge_bounds(tables, verdicts);
    judge_norm_of_h(tables, verdicts);
}

} // namespace wingbeat::reproduce
