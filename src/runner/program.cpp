#include "runner/program.hpp"

#include "runner/command_text.hpp"
#include "runner/launcher.hpp"
#include "runner/work_directory.hpp"

namespace wingbeat::io {
namespace {

void check_options(const ProgramOptions& options, Role role, std::size_t state_files) {
    const auto require_mark = [&](const char* mark, bool replaced, const char* instead) {
        require(replaced || options.command.find(mark) != std::string::npos,
                "{} must contain {{in}} and {{out}}, but has no {}{}",
                role == Role::model ? "--run" : "--adjoint", mark,
                role == Role::model ? instead : "");
    };
    require_mark("{in}", !options.inputs.empty(), "; or name the model's input with --run-input");
    require_mark("{out}", !options.outputs.empty(), "; or name its output with --run-output");
    require(options.inputs.size() <= 1 || options.inputs.size() == state_files,
            "--run-input names {} files, but the state has {}", options.inputs.size(), state_files);
    for (const auto& names : {options.inputs, options.outputs, options.copied}) {
        for (const Path name : names) {
            require(name.is_relative() && !name.empty(),
                    "'{}' must be a relative path: each run has a directory of its own",
                    name.string());
        }
    }
    for (const auto& names : {options.shared, options.copied}) {
        for (const Path name : names) {
            require(exists(name), "--share or --copy names '{}', which does not exist",
                    name.string());
            require(!equivalent(name, "/"), "'/' can be neither shared nor copied");
        }
    }
}

} // namespace

Program::Program(const StateFile& state_file, ProgramOptions given, Role its_role)
    : state(state_file), options(std::move(given)), role(its_role) {
    check_options(options, role, state.paths().size());
}

Records Program::records_in(const Paths& files, bool last_only) const {
    if (role == Role::model) {
        return forecasts_.read(open_stack(state, files, Axis::time), last_only);
    }
    Values values = read_increments(state, files.size() == 1 ? files[0] : files[0].parent_path());
    require(values.size() == state.size(), "it holds {} increments, and not one",
            values.size() / state.size());
    return {.count = 1, .values = std::move(values), .times = 1};
}

void Program::read_result(const Paths& files, const Block& block, std::size_t index) const {
    Records result = records_in(files, block.records.empty());
    const std::size_t size = state.size();
    OutputTimes& control = block.times;
    const double window = result.window.value_or(NAN);
    require(control.count == 0 || result.times == control.count,
            "the number of times in it is {}, but the control has {}", result.times, control.count);
    require(!(std::abs(window - control.window) > 0.01 * std::abs(control.window)),
            "its last time is {:g} s after the state, but the control's is {:g} s", window,
            control.window);
    const std::span<const double> last = std::span(result.values).last(size);
    for (std::size_t entry = 0; entry < size; ++entry) {
        if (!std::isfinite(last[entry]) && block.measured[entry] != 0) {
            const char* gap = state.named() ? "NaN or a fill value" : "NaN";
            reject("it has {} at {}", std::isinf(last[entry]) ? "Inf" : gap,
                   state.data().place_of(entry));
        }
    }
    if (result.warning.empty() && block.first_run + index <= 3) { // Later ones may be tiny tests.
        result.warning = packing_warning(state, result, block.states.subspan(index * size, size));
    }
    if (!result.warning.empty()) {
        block.warn(result.warning);
    }
    control = control.count == 0 ? OutputTimes{result.times, window} : control;
    if (block.records.empty()) {
        std::ranges::copy(last, block.states.subspan(index * size).begin());
    } else {
        block.records[index] = std::move(result.values);
    }
}

void Program::prepare() {
    const Path parent = options.workdir.empty() ? std::filesystem::temp_directory_path()
                                                : WorkDirectory::runs(options.workdir);
    // What a model overwrites, such as a restart or a history, grows with the state.
    std::uintmax_t room = 256 << 20;
    for (const Path& file : state.paths()) {
        room += 8 * file_size(file);
    }
    room = std::min(room, space(parent).available / (4 * options.jobs));
    const std::set<Path> mentions = mentioned_paths(options.command);
    environment_ = model_environment();
    for (std::string& setting : environment_) {
        // Under `salloc --mem`, a step takes all the memory of its nodes, and the next one waits
        // for it. With 0, a step may use all of it but reserves none.
        if (options.jobs > 1 && setting.starts_with("SLURM_MEM_PER_NODE=") &&
            mentions.contains("srun")) {
            setting = "SLURM_MEM_PER_NODE=0";
        }
    }
    plan_ = plan_copies(options, mentions, state.paths(), room);
    for (const Path& file : plan_.too_large) {
        too_large_[file] = stamp_of(file);
    }
    scratch_ = parent;
    if (options.workdir.empty()) {
        scratch_ = own_scratch_.emplace(unique_directory(parent / "wingbeat-run-")).path();
        cleaner_.emplace(R"(sleep 2; rm -rf "$1")", scratch_); // Once the runs have ended.
    }
    for (const Path& file : is_worker_rank() ? Paths() : state.paths()) {
        guards_.emplace_back(file, scratch_);
    }
}

std::unique_ptr<RunDirectory> Program::take_directory() {
    if (scratch_.empty()) {
        prepare();
    }
    if (idle_.empty()) {
        idle_.push_back(std::make_unique<RunDirectory>(plan_, scratch_));
    }
    std::unique_ptr<RunDirectory> directory = std::move(idle_.back());
    idle_.pop_back();
    directory->reset();
    return directory;
}

void Program::check_originals(const Block& block) {
    for_each(guards_, &StateGuard::check);
    for (const auto& [file, stamp] : too_large_) {
        // A file that was removed or replaced was not written to through a link.
        if (const FileStamp now = stamp_of(file); now == stamp || now.inode != stamp.inode) {
            continue;
        }
        const std::string cause = fmt::format(
            "{} changed while the {} ran. It is large, so all runs share it. Name it with --copy "
            "to give each run its own, or with --share if sharing does no harm",
            file.string(), name());
        require(options.jobs == 1 && !launched().by_launcher, "{}", cause);
        block.warn(cause);
    }
}

} // namespace wingbeat::io
