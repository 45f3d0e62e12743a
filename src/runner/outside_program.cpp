// A program that reads files and writes others, as a model.
#include "runner/interrupt.hpp"
#include "runner/program.hpp"
#include "runner/work_directory.hpp"
#include "wingbeat/errors.hpp"

#include <list>
#include <poll.h>

namespace wingbeat::io {
namespace {

/// Runs each state of a block, but for those whose result was kept.
class Scheduler {
  public:
    Scheduler(const StateFile& state, ProgramOptions options, Role role)
        : program_(state, std::move(options), role) {}

    void run(const Block& block) {
        const InterruptGuard guard;
        std::list<ProgramRun> jobs;
        try {
            run_all(block, jobs);
        } catch (...) {
            // All at once, so that their grace periods overlap.
            for_each(jobs, [](const ProgramRun& job) { job.child().stop(); });
            jobs.clear();
            // A batch system signals the model too, and its end may reach us before our own signal.
            poll(nullptr, 0, 50);
            InterruptGuard::check();
            throw;
        }
        InterruptGuard::check();
    }

  private:
    void run_all(const Block& block, std::list<ProgramRun>& jobs) {
        const std::size_t count = block.states.size() / program_.state.size();
        for (std::size_t next = 0; next < count || !jobs.empty();) {
            InterruptGuard::check();
            block.while_waiting();
            jobs.remove_if(std::mem_fn(&ProgramRun::finished));
            if (next < count && jobs.size() < program_.options.jobs) {
                resume_or_start(block, next++, jobs);
            } else if (!jobs.empty()) {
                constexpr int milliseconds = 20;
                auto ends = mapped(jobs, [](auto& job) {
                    return pollfd{job.child().descriptor(), POLLIN, 0};
                });
                poll(ends.data(), ends.size(), milliseconds);
            }
        }
    }

    void resume_or_start(const Block& block, std::size_t index, std::list<ProgramRun>& jobs) {
        const StateFile& state = program_.state;
        const auto input = block.states.subspan(index * state.size(), state.size());
        // Not before the first run: until then, the work directory may not be set up.
        if (const Path& work = program_.options.workdir; !kept_ && !work.empty()) {
            kept_.emplace(program_.role == Role::model ? WorkDirectory::forecasts(work)
                                                       : WorkDirectory::adjoints(work));
        }
        const Path name =
            kept_ ? kept_->name_for(block.first_run + index, input, state.extension()) : Path();
        // A second control is there to show the model's noise, so the first cannot stand in for it.
        const auto is_control = [&] {
            return std::ranges::equal(input, state.data().values,
                                      [](double a, double b) { return !(a < b || a > b); });
        };
        if (name.empty() ||
            !(resumed(name, block, index) ||
              (!is_control() && resumed(kept_->same_input_as(name), block, index)))) {
            jobs.emplace_back(program_, block, index, name);
        }
    }

    /// A kept result that has been damaged is run again.
    bool resumed(const Path& kept, const Block& block, std::size_t index) {
        if (!exists(kept)) {
            return false;
        }
        try {
            program_.read_result(files_at(kept), block, index);
            return true;
        } catch (const std::invalid_argument&) {
            remove_all(kept);
            return false;
        }
    }

    Program program_;
    std::optional<KeptResults> kept_;
};

Forecaster scheduled(const StateFile& state, ProgramOptions options, Role role) {
    return [scheduler = std::make_shared<Scheduler>(state, std::move(options), role)](
               const Block& block) { scheduler->run(block); };
}

} // namespace

Forecasters outside_program(const StateFile& state, ProgramOptions options) {
    const Forecaster both = scheduled(state, std::move(options), Role::model);
    return {.model = both, .records = both};
}

Forecaster outside_adjoint(const StateFile& state, ProgramOptions options) {
    options.inputs.clear();
    options.outputs.clear();
    return scheduled(state, std::move(options), Role::adjoint);
}

} // namespace wingbeat::io
