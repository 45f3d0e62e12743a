#include "common/sweep.hpp"

namespace wingbeat::reproduce {
namespace {

struct Cell {
    std::string_view start;
    std::size_t block;
    std::size_t iterations;
};

/// The EIM-SV comes first.
std::vector<Cell> cells_of(const Settings& settings) {
    std::vector<Cell> cells{{"eim", 0, 0}};
    for (const std::string_view start : {"random", "chord"}) {
        for (const std::size_t block : settings.blocks) {
            for (const std::size_t iterations : settings.iterations) {
                cells.push_back({start, block, iterations});
            }
        }
    }
    return cells;
}

/// Those of `wanted` that are swept or, if there is none, the largest that is.
Counts available(const Counts& wanted, const Counts& swept) {
    Counts both;
    std::ranges::set_intersection(wanted, swept, std::back_inserter(both));
    return both.empty() && !wanted.empty() ? Counts{swept.back()} : both;
}

arma::uvec followed_cells(const std::vector<Cell>& cells, const Settings& settings,
                          const Curves& curves) {
    const Counts blocks = available(curves.blocks, settings.blocks);
    const Counts iterations = available(curves.iterations, settings.iterations);
    std::vector<arma::uword> followed{0};
    for (std::size_t index = 1; index < cells.size(); ++index) {
        const Cell& cell = cells[index];
        if (cell.block * cell.iterations == curves.dimension ||
            (std::ranges::binary_search(blocks, cell.block) &&
             std::ranges::binary_search(iterations, cell.iterations))) {
            followed.push_back(index);
        }
    }
    return followed;
}

/// The two ends of every step of the window, and then of every fourth step up to time 2.
Counts curve_leads() {
    Counts leads{0};
    while (leads.back() < 10 * paper_window) {
        leads.push_back(leads.back() +
                        (leads.back() < paper_window || leads.back() % 4 != 0 ? 1 : 3));
    }
    return leads;
}

arma::mat vectors_of(const Testbed& testbed, const Settings& settings, std::size_t state,
                     const std::vector<Cell>& cells) {
    const Problem problem = testbed.problem(state);
    IncrementOperator evolve(problem);
    arma::mat vectors(evolve.size(), cells.size());
    vectors.col(0) = eim_vector(problem);
    for (std::size_t first = 1; first < cells.size(); first += settings.iterations.size()) {
        const Krylov krylov = block_arnoldi(
            evolve, start_block(testbed, settings, state, cells[first].start, cells[first].block),
            settings.iterations.back(), seed_for(settings, state));
        for (std::size_t index = first; index < first + settings.iterations.size(); ++index) {
            vectors.col(index) =
                krylov.leading(1, testbed.hessenberg, cells[index].iterations).vectors;
        }
    }
    return vectors;
}

} // namespace

arma::mat start_block(const Testbed& testbed, const Settings& settings, std::size_t state,
                      std::string_view start, std::size_t block) {
    return start == "chord" ? testbed.chords(state, block)
                            : testbed.random_block(state, block, seed_for(settings, state, block));
}

arma::vec eim_vector(const Problem& problem) {
    IncrementOperator evolve(problem);
    return leading_singular_vectors(evolved_increment_matrix(evolve), 1).vectors;
}

arma::vec chord_vector(const Testbed& testbed, std::size_t state, std::size_t block,
                       std::size_t iterations) {
    IncrementOperator evolve(testbed.problem(state));
    return block_arnoldi(evolve, testbed.chords(state, block), iterations)
        .leading(1, testbed.hessenberg)
        .vectors;
}

Sweep sweep(const Testbed& testbed, const Settings& settings, const Curves& curves) {
    const std::vector<Cell> cells = cells_of(settings);
    const arma::uvec followed = followed_cells(cells, settings, curves);
    const Counts leads = curves.blocks.empty() ? Counts{0, 1} : curve_leads();

    // Per state: the log growth of each cell, then the growth rates of each followed one.
    const arma::mat samples = over_states(settings, testbed.name, [&](std::size_t state) {
        const arma::mat vectors = vectors_of(testbed, settings, state, cells);
        const arma::mat ends = testbed.distances(
            state, vectors, {testbed.first_scored_step, testbed.first_scored_step + paper_window});
        const arma::mat rates = exponential_growth_rates(
            testbed.distances(state, vectors.cols(followed), leads), time_step);
        return arma::vec(
            arma::join_cols(arma::log(ends.row(1) / ends.row(0)).t(), arma::vectorise(rates)));
    });

    Sweep result{
        settings.table("REGI of " + testbed.name,
                       {"start", "block", "iterations", "regi", "stderr"}),
        settings.table("MEGR of " + testbed.name + ", over the step that ends at each time",
                       {"start", "block", "iterations", "time", "megr", "stderr"})};
    result.regi.comments.push_back(
        fmt::format("log growth of the EIM-SV: {:.3f}", arma::mean(samples.col(0))));
    for (std::size_t index = 1; index < cells.size(); ++index) {
        const Cell& cell = cells[index];
        const Estimate regi = relative_growth_integral(samples.col(index), samples.col(0));
        result.regi.add(cell.start, cell.block, cell.iterations, regi.value, regi.standard_error);
    }
    std::size_t column = cells.size();
    for (const arma::uword index : followed) {
        for (std::size_t lead = 1; lead < leads.size(); ++lead) {
            const Estimate rate = mean_of(samples.col(column++));
            if (leads[lead] == leads[lead - 1] + 1) {
                result.megr.add(cells[index].start, cells[index].block, cells[index].iterations,
                                time_step * static_cast<double>(leads[lead]), rate.value,
                                rate.standard_error);
            }
        }
    }
    return result;
}

} // namespace wingbeat::reproduce
