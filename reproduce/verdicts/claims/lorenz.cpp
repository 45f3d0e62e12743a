// The paper's claims on Lorenz-96.
#include "common/fit.hpp"
#include "common/statistics.hpp"
#include "verdicts/claims/claims.hpp"

#include <algorithm>

namespace wingbeat::reproduce {
namespace {

void judge_lorenz_rates(const Tables& tables, Verdicts& verdicts) {
    const Table megr = tables("l96_megr");
    const double exponent = diagnostic(tables, "l96", "lyapunov_exponent");
    verdicts.judge("Lorenz-96 with K = 50 and F = 8 is chaotic", {exponent > 0},
                   "largest Lyapunov exponent {:.2f}", exponent);

    Table peaks;
    Numbers late;
    for (const Row& first : megr.where({{"time", "0.01"}}).rows) {
        const Table curve = megr.where(key_of(first, {"start", "block", "iterations"}));
        peaks.rows.push_back(
            std::ranges::max(curve.rows, {}, [](const Row& row) { return row.number("megr"); }));
        late.push_back(mean(curve.filtered([](const Row& row) { return row.number("time") > 1.5; })
                                .numbers("megr")));
    }
    verdicts.judge("The MEGR peaks within the window",
                   each_row(peaks, [](const Row& row) { return row.number("time") <= 0.2; }),
                   "the curves of the figure peak at times {}; the EIM-SV's at {:.2f}",
                   range_of(peaks.numbers("time")), peaks.lookup({{"start", "eim"}}, "time"));
    verdicts.note("It then converges to a level set by that exponent",
                  "over times 1.5 to 2 the curves average {} against {:.2f}", range_of(late),
                  exponent);
    const double random = megr.lookup(cell("random", 1, 1), "megr");
    verdicts.judge("One random vector shrinks at first", {random < 0}, "first growth rate {:.2f}",
                   random);
    verdicts.note("The first chord shows “almost no growth” at first",
                  "first growth rate {:.2f}; the EIM-SV's is {:.2f}",
                  megr.lookup(cell("chord", 1, 1), "megr"),
                  megr.lookup({{"start", "eim"}}, "megr"));
}

void judge_lorenz_table(const Tables& tables, Verdicts& verdicts) {
    const Table regi = tables("l96_regi");
    verdicts.note("Chords and random starts do “very similar” in Lorenz-96",
                  "chords minus random starts: {} over the cells; in the paper's table {}",
                  range_of(chord_gains(regi).numbers("gain")),
                  range_of(chord_gains(tables("paper/l96_regi")).numbers("gain")));
    const auto whole = [](const Row& row) { return dimension(row) >= 50; };
    const Cases at_50 = each_row(regi, [&](const Row& row) {
        return (row.number("regi") > 1 - printed_rounding) == whole(row);
    });
    verdicts.judge("The EIM-SV is fully recovered at dimension 50 and only there", at_50,
                   "REGI {:.3f} there and at most {:.3f} below",
                   least(regi.filtered(whole).numbers("regi")),
                   most(regi.filtered(std::not_fn(whole)).numbers("regi")));
    const Cases agree = each_row(
        regi.filtered([](const Row& row) { return dimension(row) == 25; }), [&](const Row& row) {
            return std::abs(row.number("regi") - 0.85) <= 2 * joint_error(regi, row);
        });
    verdicts.judge("Dimension 25 gives REGI 0.85", agree,
                   "{:.3f} from random starts and {:.3f} from chords (allowed: two joint standard "
                   "errors)",
                   regi.lookup(cell("random", 5, 5), "regi"),
                   regi.lookup(cell("chord", 5, 5), "regi"));
}

} // namespace

void judge_lorenz(const Tables& tables, Verdicts& verdicts) {
    judge_lorenz_rates(tables, verdicts);
    judge_lorenz_table(tables, verdicts);
}

} // namespace wingbeat::reproduce
