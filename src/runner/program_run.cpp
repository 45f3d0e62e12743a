#include "runner/program.hpp"

#include "runner/command_text.hpp"
#include "wingbeat/errors.hpp"

#include <fstream>
#include <poll.h>

namespace wingbeat::io {
namespace {

std::string end_of_log(const Path& log) {
    constexpr std::streamoff most_bytes = 2000;
    std::ifstream stream(log, std::ios::binary | std::ios::ate);
    stream.seekg(std::max<std::streamoff>(0, stream.tellg() - most_bytes));
    Names lines;
    for (std::string line; std::getline(stream, line);) {
        lines.push_back("\n  | " + line);
    }
    lines.erase(lines.begin(), lines.end() - std::min<long>(std::ssize(lines), 15));
    return lines.empty() ? "Its log is empty." : "The end of its log:" + joined(lines, "");
}

} // namespace

ProgramRun::ProgramRun(Program& program, const Block& block, std::size_t index, Path keep_as)
    : program_(program), block_(block), index_(index), keep_as_(std::move(keep_as)),
      directory_(program.take_directory()) {
    const std::size_t size = program.state.size();
    const auto values = block.states.subspan(index * size, size);
    program.role == Role::model ? program.state.write_state(input_, values)
                                : program.state.write_increment(input_, values);
    input_time_ = last_write_time(input_);
    if (is_directory(input_)) {
        create_directory(output_);
    }
    place_inputs();
    Launch launch{with_files(program.options.command, input_, output_), directory_->current(),
                  directory_->path() / "log", program.environment()};
    launch.result = output_;
    launch.keep_as = program.options.outputs.empty() ? keep_as_ : Path();
    append(launch.environment,
           Names{"WINGBEAT_IN=" + input_.string(), "WINGBEAT_OUT=" + output_.string(),
                 fmt::format("WINGBEAT_RUN={}", run())});
    started_ = Clock::now();
    child_ = std::make_unique<Child>(launch);
}

/// A fixed name in the mirror, with its directory made.
Path ProgramRun::own_place(const Path& name) const {
    const Path place = directory_->current() / name;
    const Path folder = weakly_canonical(place.parent_path());
    require(directory_->holds(folder),
            "'{}' lies in a directory that all runs share, so they would overwrite it",
            name.string());
    if (folder.native().find_first_of("*?[", directory_->current().native().size()) ==
        std::string::npos) {
        create_directories(folder);
    }
    return folder / place.filename();
}

void ProgramRun::place_inputs() {
    const Names& names = program_.options.inputs;
    const Paths originals = program_.state.paths();
    const bool several = is_directory(input_);
    for (std::size_t part = 0; part < originals.size() && !names.empty(); ++part) {
        const Path own_name = originals[part].filename();
        const Path name = names.at(names.size() == 1 ? 0 : part);
        const bool is_folder = names.size() < originals.size() || !name.has_filename() ||
                               is_directory(directory_->current() / name);
        const Path place = own_place(is_folder ? name / own_name : name);
        const Path file = several ? input_ / own_name : input_;
        remove(place);
        std::error_code no_hard_links;
        if (create_hard_link(file, place, no_hard_links); no_hard_links) {
            copy_file(file, place);
        }
        // So that even a coarse clock shows whether the model wrote its output over it.
        last_write_time(place, input_time_ - std::chrono::seconds(2));
        placed_[place] = stamp_of(place);
    }
    for (const std::string& pattern : program_.options.outputs) {
        static_cast<void>(own_place(pattern));
    }
}

Paths ProgramRun::outputs() const {
    Paths files;
    for (const std::string& pattern : program_.options.outputs) {
        Paths matches = files_matching(directory_->current(), pattern);
        std::erase_if(matches, [&](const Path& file) {
            const auto placed = placed_.find(weakly_canonical(file));
            return placed != placed_.end() && placed->second == stamp_of(placed->first);
        });
        require(!matches.empty(), "the model wrote no file '{}'", pattern);
        append(files, matches);
    }
    if (files.empty()) {
        files = files_at(output_);
    }
    if (files.empty()) { // One per time, as out.nc.001 or out_001.nc.
        files = files_matching(directory_->path(), "out*[0-9]*");
    }
    require(!files.empty(), "the {} wrote no file at {{out}}", program_.name());
    return files;
}

bool ProgramRun::finished() {
    pollfd end{child_->descriptor(), POLLIN, 0};
    if (poll(&end, 1, 0) > 0) {
        collect();
        child_.reset();
        program_.give_back(std::move(directory_));
        return true;
    }
    const double timeout = program_.options.timeout;
    if (timeout > 0 && std::chrono::duration<double>(Clock::now() - started_).count() > timeout) {
        fail(fmt::format("the {} timed out after {:g} s", program_.name(), timeout));
    }
    return false;
}

void ProgramRun::collect() {
    const std::string failure = child_->failure();
    // The supervisor keeps a single file at once, in case we are killed. It may yet be unsound.
    const bool kept = !keep_as_.empty() && exists(keep_as_);
    directory_->hand_back(run());
    Paths files;
    try {
        program_.check_originals(block_);
    } catch (...) {
        std::error_code not_kept;
        remove(keep_as_, not_kept);
        throw;
    }
    if (!failure.empty()) {
        fail(fmt::format("the {} {}", program_.name(), failure));
    }
    try {
        files = kept ? Paths{keep_as_} : outputs();
    } catch (const std::invalid_argument& error) {
        fail(fmt::format("the output is missing: {}", error.what()));
    }
    try {
        for (const Path& file : files) {
            // A copy of the input may have its time, which some file systems round.
            require(last_write_time(file) + std::chrono::seconds(3) >= input_time_,
                    "it is stale: {} is older than its input", file.filename().string());
        }
        program_.read_result(files, block_, index_);
    } catch (const std::exception& error) {
        if (kept) {
            rename(keep_as_, output_);
        }
        fail(fmt::format("the {}'s output is unusable: {}", program_.name(), error.what()));
    }
    if (!keep_as_.empty()) {
        KeptResults::keep(files, keep_as_);
    }
}

void ProgramRun::fail(const std::string& cause) {
    child_->stop();
    const std::string log = end_of_log(directory_->path() / "log");
    throw ModelError(fmt::format(
        "run {}{}: {}\n{}\n{}", run(), run() == 1 ? " (the control)" : "", cause, log,
        program_.options.workdir.empty()
            ? "With --workdir, a failed run's files are kept, and the command can resume."
            : fmt::format("Its files are in {}. The same command resumes.",
                          directory_->leave_for_user(run()).string())));
}

} // namespace wingbeat::io
