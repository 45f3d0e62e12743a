#include "runner/outside_program.hpp"

#include "runner/child.hpp"
#include "runner/run_directory.hpp"
#include "runner/work_directory.hpp"
#include "wingbeat/errors.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>
#include <fstream>
#include <list>
#include <poll.h>
#include <unistd.h>

namespace wingbeat::io {
namespace {

using Clock = std::chrono::steady_clock;

std::string end_of_log(const Path& log) {
    constexpr std::streamoff most_bytes = 2000;
    std::ifstream stream(log, std::ios::binary | std::ios::ate);
    stream.seekg(std::max<std::streamoff>(0, stream.tellg() - most_bytes));
    std::list<std::string> lines;
    for (std::string line; std::getline(stream, line);) {
        lines.push_back(line);
        if (lines.size() > 15) {
            lines.pop_front();
        }
    }
    std::string text = lines.empty() ? "Its log is empty." : "The end of its log:";
    for (const std::string& line : lines) {
        text += "\n  | " + line;
    }
    return text;
}

/// If mpirun started us, its settings would make an MPI model take itself for one of our ranks.
std::vector<std::string> inherited_environment() {
    const bool under_mpirun = std::getenv("OMPI_COMM_WORLD_SIZE") != nullptr;
    std::vector<std::string> settings;
    for (char** entry = environ; *entry != nullptr; ++entry) {
        const std::string_view setting = *entry;
        const bool launcher =
            (setting.starts_with("OMPI_") && !setting.starts_with("OMPI_ALLOW_")) ||
            setting.starts_with("PMIX_");
        if (!(under_mpirun && launcher) && !setting.starts_with("WINGBEAT_IN=") &&
            !setting.starts_with("WINGBEAT_OUT=") && !setting.starts_with("WINGBEAT_RUN=")) {
            settings.emplace_back(setting);
        }
    }
    return settings;
}

/// Throws std::invalid_argument, and leaves `values` alone, if the file is no sound forecast.
void read_forecast(const StateFile& state, const Path& path, std::span<double> values) {
    const Values forecast = state.read_state(path);
    for (std::size_t entry = 0; entry < forecast.size(); ++entry) {
        if (!std::isfinite(forecast[entry]) && std::isfinite(state.data().values[entry])) {
            internal::reject("it has {} at {}",
                             std::isinf(forecast[entry])        ? "Inf"
                             : state.format() == Format::netcdf ? "NaN or a fill value"
                                                                : "NaN",
                             state.data().place_of(entry));
        }
    }
    std::ranges::copy(forecast, values.begin());
}

/// One running forecast.
class Job {
  public:
    Job(const StateFile& state, const ProgramOptions& options, std::size_t run,
        std::span<double> values, Path keep_as)
        : state_(state), options_(options), run_(run), values_(values),
          keep_as_(std::move(keep_as)),
          directory_(unique_directory(
              options.workdir.empty()
                  ? std::filesystem::temp_directory_path() / fmt::format("wingbeat-run{}-", run)
                  : WorkDirectory::runs(options.workdir) / fmt::format("{}-", run))) {}
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;

    ~Job() {
        child_.reset();
        if (!failed_ || options_.workdir.empty()) {
            std::error_code ignored;
            remove_all(directory_, ignored);
        }
    }

    void start() {
        const Path input = directory_ / ("in" + state_.extension());
        state_.write_state(input, state_.format(), values_);
        input_time_ = last_write_time(input);
        Launch launch{with_file_variables(options_.command),
                      mirror_current_directory(directory_ / "here", options_.command),
                      directory_ / "log",
                      inherited_environment(),
                      output(),
                      keep_as_};
        launch.environment.insert(launch.environment.end(), {"WINGBEAT_IN=" + input.string(),
                                                             "WINGBEAT_OUT=" + output().string(),
                                                             fmt::format("WINGBEAT_RUN={}", run_)});
        started_ = Clock::now();
        child_ = std::make_unique<Child>(launch);
    }

    [[nodiscard]] const Child* child() const { return child_.get(); }

    /// Whether it has ended, in which case the forecast has replaced the state.
    bool finished() {
        pollfd end{child_->descriptor(), POLLIN, 0};
        if (poll(&end, 1, 0) > 0) {
            collect();
            return true;
        }
        if (options_.timeout > 0 &&
            std::chrono::duration<double>(Clock::now() - started_).count() > options_.timeout) {
            fail(fmt::format("the model timed out: it ran past the timeout of {:g} s",
                             options_.timeout));
        }
        return false;
    }

  private:
    [[nodiscard]] Path output() const { return directory_ / ("out" + state_.extension()); }

    void collect() {
        if (const std::string failure = child_->failure(); !failure.empty()) {
            fail("the model " + failure);
        }
        const bool kept = !keep_as_.empty() && exists(keep_as_);
        const Path result = kept ? keep_as_ : output();
        if (!exists(result)) {
            fail("its output is missing: the model wrote no file at {out}");
        }
        try {
            // Some file systems round a time that is copied along with a file.
            internal::require(last_write_time(result) + std::chrono::seconds(1) >= input_time_,
                              "it is stale: the file is older than its input");
            read_forecast(state_, result, values_);
        } catch (const std::exception& error) {
            if (kept) {
                rename(keep_as_, output());
            }
            fail(fmt::format("the model's output is unusable: {}", error.what()));
        }
        if (kept) {
            publish(keep_as_, keep_as_);
        } else if (!keep_as_.empty()) { // A link, whose target may change.
            write_whole(keep_as_, [&](const Path& part) { copy_file(result, part); });
        }
    }

    [[noreturn]] void fail(const std::string& cause) {
        failed_ = true;
        throw ModelError(fmt::format(
            "run {}{}: {}\n{}\n{}", run_, run_ == 1 ? " (the control)" : "", cause,
            end_of_log(directory_ / "log"),
            options_.workdir.empty()
                ? "With --workdir, a failed run's files are kept, and the command can resume."
                : fmt::format("Its files are in {}. The same command resumes.",
                              directory_.string())));
    }

    const StateFile& state_;
    const ProgramOptions& options_;
    std::size_t run_;
    std::span<double> values_;
    Path keep_as_;
    Path directory_;
    std::filesystem::file_time_type input_time_;
    Clock::time_point started_;
    std::unique_ptr<Child> child_;
    bool failed_ = false;
};

/// A kept forecast that has been damaged is run again.
bool resumed(const StateFile& state, const Path& kept, std::span<double> values) {
    if (kept.empty() || !exists(kept)) {
        return false;
    }
    try {
        read_forecast(state, kept, values);
        return true;
    } catch (const std::invalid_argument&) {
        remove(kept);
        return false;
    }
}

void wait_for_any(const std::list<Job>& jobs) {
    constexpr int milliseconds = 20;
    std::vector<pollfd> ends;
    for (const Job& job : jobs) {
        ends.push_back({job.child()->descriptor(), POLLIN, 0});
    }
    poll(ends.data(), ends.size(), milliseconds);
}

void run_all(const StateFile& state, const ProgramOptions& options, std::span<double> states,
             std::size_t run, const std::function<void()>& while_waiting, std::list<Job>& jobs) {
    while (!states.empty() || !jobs.empty()) {
        while_waiting();
        jobs.remove_if([](Job& job) { return job.finished(); });
        if (!states.empty() && jobs.size() < options.jobs) {
            const std::span<double> values = states.first(state.size());
            const Path kept =
                options.workdir.empty()
                    ? Path()
                    : absolute(WorkDirectory::forecasts(options.workdir)) /
                          fmt::format("{:06}-{}{}", run, fingerprint(values), state.extension());
            if (!resumed(state, kept, values)) {
                jobs.emplace_back(state, options, run, values, kept).start();
            }
            states = states.subspan(state.size());
            ++run;
        } else if (!jobs.empty()) {
            wait_for_any(jobs);
        }
    }
}

} // namespace

Forecaster outside_program(const StateFile& state, ProgramOptions options) {
    with_file_variables(options.command);
    return [&state, options = std::move(options)](std::span<double> states, std::size_t first_run,
                                                  const std::function<void()>& while_waiting) {
        std::list<Job> jobs;
        try {
            run_all(state, options, states, first_run, while_waiting, jobs);
        } catch (...) {
            for (const Job& job : jobs) { // All at once, so that their grace periods overlap.
                if (job.child() != nullptr) {
                    job.child()->stop();
                }
            }
            throw;
        }
    };
}

} // namespace wingbeat::io
