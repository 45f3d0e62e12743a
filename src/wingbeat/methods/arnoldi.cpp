#include "wingbeat/methods/arnoldi.hpp"

#include "wingbeat/linalg/rows.hpp"
#include "wingbeat/search/combining.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {
namespace {

/// Where the basis goes: nowhere but memory if it fits.
std::filesystem::path basis_directory(const Search& search, std::size_t vectors) {
    const Budget& budget = search.budget;
    const double bytes = PanelLayout(search.norms.end_space().rows).bytes(vectors);
    std::filesystem::path directory;
    all_or_none(search.problem.ranks, [&] {
        if (search.options.memory == 0) {
            budget.require_room(bytes, fmt::format("without a memory limit, which would put it on "
                                                   "disk, a basis of {} vectors",
                                                   vectors));
        } else if (!budget.has_room(bytes)) {
            budget.require_room(0, fmt::format("even with its basis on disk, block Arnoldi with "
                                               "block size {}",
                                               budget.block));
            directory = budget.scratch_directory();
        }
    });
    return directory;
}

/// The length of a column of H is the growth of one true forecast.
void offer_best_column(Search& search, const ArnoldiProcess& process) {
    if (!search.has_samples()) {
        arma::vec growths = Space(process.hessenberg().n_rows).column_norms(process.hessenberg());
        process.basis().space().agree(growths);
        Trial trial{{}, growths.max()};
        process.basis().copy_columns(growths.index_max(), 1, trial.direction);
        search.offer(std::move(trial));
    }
}

/// The growth that shorter runs would have found, at up to 16 lengths.
void note_shorter_runs(Search& search, const arma::mat& h) {
    const std::size_t before = search.forecasts.runs() - h.n_cols;
    const std::size_t step = ceil_div(h.n_cols, 16);
    for (std::size_t columns = step; columns <= h.n_cols; columns += step) {
        search.note_growth(leading_singular_vectors(h.head_cols(columns), 1).values(0),
                           before + columns);
    }
}

Proposal leading_of(Search& search, const ArnoldiProcess& process, bool sampled) {
    const arma::mat& h = process.hessenberg();
    const BlockMap combine = [&](const arma::mat& mixes) { return process.basis().combine(mixes); };
    if (search.options.hessenberg == Hessenberg::square && h.n_cols >= search.options.count) {
        return best_of_survey(search, h.head_rows(h.n_cols), combine);
    }
    return sampled ? best_of_samples(search) : best_of_survey(search, h, combine);
}

void describe(Search& search, const ArnoldiProcess& process) {
    const std::size_t dimension = process.dimension();
    Result& result = search.result;
    result.method = Method::arnoldi;
    result.explanation += fmt::format("block Arnoldi with block size {} and {} iterations",
                                      process.block(), ceil_div(dimension, process.block()));
    result.dimension = search.has_samples() ? search.samples().size() : dimension;
    result.residual = arma::norm(below_square(process.hessenberg()), 2);
    result.stop_reason = dimension == search.norms.start_space().total ? "full_space"
                         : search.options.runs > 0                     ? "budget"
                                                                       : "iterations";
}

} // namespace

ArnoldiProcess run_arnoldi(const Norms& norms, const BlockMap& evolve, arma::mat start,
                           std::size_t block, std::size_t dimension, std::size_t capacity,
                           RandomStream stream, const std::filesystem::path& directory) {
    ArnoldiProcess process(Basis(norms.start_space(), capacity + block, directory),
                           std::move(start), block, stream);
    process.advance_to(dimension, evolve);
    return process;
}

Proposal by_arnoldi_from(Search& search, arma::mat start, const std::function<bool()>& gives_way) {
    const Norms& norms = search.norms;
    const std::size_t dimension = std::min(search.remaining(), norms.start_space().total);
    const std::size_t count = search.options.count;
    const std::size_t earlier = search.has_samples() ? search.samples().size() : 0;
    require(earlier > 0 || dimension >= count,
            "without records to learn from, the search needs at least {} runs for "
            "{} perturbations",
            search.budget.overhead + count, count);
    if (earlier + dimension < count) { // Forecasts have been spent, so it is too late to refuse.
        search.warn(fmt::format("the runs sufficed to search for only {} of the {} perturbations, "
                                "so the others are random. Allow at least {} runs",
                                earlier + dimension, count, search.budget.overhead + count));
    }
    if (dimension == 0) { // Another method has spent the budget.
        search.result.method = Method::arnoldi;
        search.result.explanation += "the best combination of the forecasts so far";
        search.result.dimension = search.samples().size();
        search.result.stop_reason = "budget";
        SingularVectors best = search.samples().best(search.options.count);
        return {std::move(best.vectors), best.values};
    }
    const std::size_t block = std::clamp<std::size_t>(search.budget.block, 1, dimension);
    if (norms.has_target() && dimension < norms.start_space().total) {
        search.warn("block Arnoldi cannot serve a target: it searches where perturbations arrive, "
                    "not where they come from, so its growth may be far from the best. Every other "
                    "method can");
    }
    // H holds the responses only if they are directions too. Otherwise the samples hold them.
    const bool sampled = search.has_samples() || !norms.alike();
    const std::filesystem::path directory =
        basis_directory(search, (sampled ? 3 : 1) * dimension + block);
    if (sampled) {
        search.keep_samples(dimension, directory);
    }
    const BlockMap evolve = [&](arma::mat vectors) {
        return sampled ? norms.as_directions(search.sample(std::move(vectors)))
                       : search.forecast_unranked(std::move(vectors));
    };

    const std::size_t early = (dimension - 1) / block * block;
    start.resize(start.n_rows, std::min<arma::uword>(start.n_cols, block));
    ArnoldiProcess process = run_arnoldi(norms, evolve, std::move(start), block, 0, dimension,
                                         search.stream(0), directory);
    while (process.dimension() < early) {
        process.advance_to(process.dimension() + block, evolve);
        if (gives_way && gives_way()) {
            return {};
        }
    }
    if (search.options.runs > 0 && early > count) {
        offer_best_column(search, process);
    }
    process.advance_to(
        std::min(dimension, early + (early > count ? runs_left_for_survey(search) : dimension)),
        evolve);

    offer_best_column(search, process);
    describe(search, process);
    if (search.options.evolved && !sampled) {
        note_shorter_runs(search, process.hessenberg());
    }
    return leading_of(search, process, sampled);
}

Proposal by_arnoldi(Search& search) {
    return by_arnoldi_from(search, search.budget.start(search.budget.block));
}

} // namespace wingbeat::internal
