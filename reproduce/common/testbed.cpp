#include "common/testbed.hpp"

#include "models/built_in.hpp"
#include "runner/progress.hpp"
#include "wingbeat/support/blas_threads.hpp"
#include "wingbeat/support/parallel.hpp"
#include "wingbeat/support/random.hpp"

#include <malloc.h>
#include <mutex>

namespace wingbeat::reproduce {
namespace {

/// One state at a random step in each equal share of the `span` steps after the spin-up.
template <class Dynamics>
void set_dynamics(Testbed& testbed, const Dynamics& dynamics, arma::vec state, std::size_t span,
                  const Settings& settings) {
    testbed.model = [dynamics](std::size_t steps) { return dynamics.model(steps); };
    testbed.adjoint = [dynamics](const arma::vec& start, std::size_t steps) {
        return dynamics.adjoint(start, steps);
    };
    const internal::RandomStream jitter(settings.seed);
    for (std::size_t index = 0; index < settings.states; ++index) {
        testbed.steps.push_back(spin_up +
                                (index * span + jitter.bits(index) % span) / settings.states);
    }
    testbed.trajectory.set_size(state.n_elem, testbed.steps.back() + 1);
    testbed.trajectory.each_col([&](arma::vec& column) {
        column = state;
        dynamics.advance_plainly(state, 1);
    });
}

arma::mat in_norm(const Norm& norm, const arma::mat& states) {
    return norm.transform ? norm.transform(states) : states;
}

} // namespace

Problem Testbed::problem(std::size_t state, std::size_t window) const {
    return {model(window), trajectory.col(steps.at(state)), amplitude, norm, grid};
}

Problem Testbed::problem_with_adjoint(std::size_t state, std::size_t window) const {
    Problem result = problem(state, window);
    result.adjoint = adjoint(result.state, window);
    return result;
}

Problem Testbed::problem_with_records(std::size_t state, std::size_t window) const {
    const std::size_t records = window > paper_window ? 20 : 10;
    Problem result = problem(state, window);
    result.records = models::recording(model(window / records), records);
    return result;
}

arma::mat Testbed::chords(std::size_t state, std::size_t count) const {
    const std::size_t now = steps.at(state) - chord_offset;
    return chord_vectors(in_norm(norm, trajectory.cols(now - std::min(now, 15 * count), now)),
                         count);
}

arma::mat Testbed::random_block(std::size_t state, std::size_t count, std::uint64_t seed) const {
    arma::mat block = random_vectors(trajectory.n_rows, count, seed,
                                     random_start == RandomStart::uniform ? Distribution::uniform
                                                                          : Distribution::gaussian);
    if (random_start == RandomStart::perturbed_states) {
        block = amplitude * arma::normalise(block);
        block.each_col() += in_norm(norm, trajectory.col(steps.at(state)));
    }
    return block;
}

arma::mat Testbed::distances(std::size_t state, const arma::mat& directions,
                             const Counts& leads) const {
    const Problem start = problem(state);
    arma::mat members = arma::join_rows(IncrementOperator(start).increments(directions),
                                        arma::vec(start.state.n_elem));
    members.each_col() += start.state;
    arma::mat result(leads.size(), directions.n_cols);
    for (std::size_t lead = 0; lead < leads.size(); ++lead) {
        members = model(leads[lead] - (lead == 0 ? 0 : leads[lead - 1]))(std::move(members));
        const arma::mat points = in_norm(norm, members);
        for (arma::uword member = 0; member < directions.n_cols; ++member) {
            result(lead, member) = arma::norm(points.col(member) - points.tail_cols(1));
        }
    }
    return result;
}

Testbed lorenz_testbed(const Settings& settings, std::size_t size) {
    const models::Lorenz96 lorenz;
    Testbed testbed{.name = fmt::format("Lorenz-96 K={}", size),
                    .amplitude = lorenz_amplitude,
                    .grid = models::Lorenz96::grid(size),
                    .hessenberg = Hessenberg::square};
    set_dynamics(testbed, lorenz, lorenz.initial_state(size, settings.seed), 100 * settings.states,
                 settings);
    return testbed;
}

Testbed water_testbed(const Settings& settings, models::Setup setup, const Basin& basin) {
    const models::ShallowWater water{setup, basin.side, basin.side};
    const bool paper = setup == models::Setup::paper;
    Testbed testbed{.name = paper ? "shallow water paper" : "shallow water physical",
                    .amplitude = water_amplitude,
                    .norm = water.energy_norm(),
                    .grid = water.grid(),
                    .first_scored_step = paper ? 1U : 0U};
    set_dynamics(testbed, water, water.initial_state(basin.drops), basin.span, settings);
    return testbed;
}

Testbed water_testbed(const Settings& settings, models::Setup setup) {
    return water_testbed(settings, setup,
                         setup == models::Setup::paper ? Basin{} : Basin{{models::Drop{}}, 3000});
}

Settings table1_settings() { return {500, {1, 2, 3, 4, 5}, {1, 2, 3, 4, 5, 7, 10}}; }

Settings table2_settings() { return {100, {1, 2, 4, 5, 10, 20}, {1, 2, 3, 4, 5, 10, 20, 50}}; }

Settings paper_settings(int table, const Settings& given) {
    Settings settings = table == 1 ? table1_settings() : table2_settings();
    settings.states = (table == 1 ? 5 : 1) * given.states;
    settings.seed = given.seed;
    settings.threads = given.threads;
    return settings;
}

arma::vec with_positive_peak(const arma::vec& vector) {
    return vector(arma::abs(vector).index_max()) < 0 ? arma::vec(-vector) : vector;
}

std::uint64_t seed_for(const Settings& settings, std::size_t state, std::size_t task) {
    return internal::RandomStream(settings.seed).split(state).bits(task);
}

void keep_freed_memory() {
#ifdef __GLIBC__
    mallopt(M_MMAP_THRESHOLD, 32 << 20);
    mallopt(M_TRIM_THRESHOLD, 512 << 20);
    mallopt(M_TOP_PAD, 64 << 20);
#endif
}

arma::mat over_states(const Settings& settings, const std::string& label,
                      const std::function<arma::vec(std::size_t state)>& work) {
    internal::use_one_blas_thread();
    keep_freed_memory();
    io::Progress progress("states of " + label);
    std::mutex mutex;
    std::size_t done = 0;
    arma::mat rows;
    const std::size_t threads =
        settings.threads > 0 ? settings.threads : internal::available_threads();
    internal::parallel_for(settings.states, threads, [&](std::size_t state) {
        const arma::vec values = work(state);
        const std::lock_guard lock(mutex);
        rows.resize(settings.states, values.n_elem);
        rows.row(state) = values.t();
        progress.show(++done, settings.states);
    });
    return rows;
}

} // namespace wingbeat::reproduce
