#include "runner/copy_plan.hpp"

#include "runner/work_directory.hpp"

#include <fnmatch.h>
#include <fstream>
#include <unistd.h>

namespace wingbeat::io {
namespace {

namespace fs = std::filesystem;
using Kind = CopyPlan::Kind;

constexpr std::size_t crowded = 1000;      ///< Entries in one directory.
constexpr std::size_t most_entries = 2000; ///< Of those that nothing asks for.

/// How much a path needs to be the run's own.
enum class Need { certain, mentioned, possible };

bool lies_in(const Path& path, const Path& directory) {
    return std::mismatch(directory.begin(), directory.end(), path.begin(), path.end()).first ==
           directory.end();
}

/// Empty if a link on the way cannot be followed.
Path resolved(const Path& path) {
    std::error_code loop;
    const Path real = fs::weakly_canonical(fs::absolute(path), loop);
    return real.has_filename() ? real : real.parent_path();
}

/// At most `most` + 1.
Names names_in(const Path& directory, std::size_t most) {
    Names names;
    std::error_code unreadable;
    for (fs::directory_iterator entry(directory, unreadable), end;
         entry != end && names.size() <= most; entry.increment(unreadable)) {
        names.push_back(entry->path().filename());
    }
    return names;
}

/// Programs find their libraries and data by their own real path.
bool is_program(const Path& file) {
    std::string start(4, '\0');
    return access(file.c_str(), X_OK) == 0 && std::ifstream(file).read(start.data(), 4) &&
           (start == "\177ELF" || start.starts_with("#!"));
}

/// Opening these would only copy our own results, and those of other solves.
bool is_scratch(const Path& directory, const Path& workdir) {
    std::error_code absent;
    const auto is = [&](const Path& other) { return equivalent(directory, other, absent); };
    return is(fs::temp_directory_path(absent)) ||
           directory.filename().native().starts_with("wingbeat-run") ||
           exists(directory / "wingbeat.json", absent) ||
           (!workdir.empty() &&
            (is(WorkDirectory::runs(workdir)) || is(WorkDirectory::forecasts(workdir))));
}

/// Examines paths in order of need. Whatever it does not reach stays a link.
class Planner {
  public:
    Planner(const ProgramOptions& options, const std::vector<Path>& state)
        : state_(state), workdir_(options.workdir) {
        plan_.current = fs::current_path();
        for (const std::string& path : options.shared) {
            shared_.insert(resolved(path));
        }
        if (const Path* top = shared_top(plan_.current)) {
            entry_of(*top);
        } else {
            open(plan_.current);
            want_entries(plan_.current, Need::possible);
        }
        for (const Path& file : state) {
            want(resolved(file), Need::certain);
        }
    }

    /// Wants every step of each relative path, as far as it exists.
    void follow(const std::vector<Path>& paths, Need need) {
        for (const Path& relative : paths) {
            Path place = plan_.current;
            std::error_code missing;
            for (const Path& step : relative) {
                if (place.empty() || !exists(fs::symlink_status(place / step, missing))) {
                    break;
                }
                if (step != ".." && step != "." && !step.empty()) {
                    const bool is_end = resolved(place / step) == resolved(relative);
                    want(place / step, is_end ? need : Need::mentioned);
                }
                place = resolved(place / step);
            }
        }
    }

    void examine_all() {
        for (auto next = queue_.begin(); next != queue_.end(); next = queue_.begin()) {
            const auto [need, path] = std::pair(*next);
            queue_.erase(next);
            examine(path, need);
        }
    }

    /// What a run is to write must not be there before it, least of all as a link.
    void leave_out(const Path& pattern) {
        const auto found = plan_.directories.find(resolved(Path(".") / pattern.parent_path()));
        if (found != plan_.directories.end()) {
            std::erase_if(found->second, [&](const auto& entry) {
                std::error_code missing;
                return fnmatch(pattern.filename().c_str(), entry.first.c_str(), FNM_PERIOD) == 0 &&
                       !is_directory(found->first / entry.first, missing);
            });
        }
    }

    CopyPlan with_copies(std::uintmax_t room) && {
        std::ranges::sort(files_);
        for (const auto& [need, size, path] : files_) {
            auto& entries = plan_.directories[path.parent_path()];
            const auto entry = entries.find(path.filename());
            if (entry == entries.end() || entry->second.kind == Kind::copy) {
                continue;
            }
            if (need == Need::certain || size <= room) {
                entry->second.kind = Kind::copy;
                room -= need == Need::certain ? 0 : size;
            } else {
                plan_.too_large.push_back(path);
            }
        }
        return std::move(plan_);
    }

  private:
    CopyPlan::Entry& entry_of(const Path& path) {
        open(path.parent_path());
        return plan_.directories[path.parent_path()][path.filename()];
    }

    /// Makes it a real directory, whose entries are links until they are examined.
    void open(const Path& directory, bool whole = false) {
        const bool is_new = plan_.directories.try_emplace(directory).second;
        if (is_new && directory.has_relative_path()) {
            entry_of(directory).kind = Kind::directory;
        }
        // A parent such as /scratch may hold very many. Then only the mentioned ones are there.
        const bool near = lies_in(directory, plan_.current.parent_path()) &&
                          !lies_in(plan_.current.parent_path(), directory);
        const std::size_t most = whole || near ? SIZE_MAX - 1 : crowded;
        if (is_new || whole) {
            const Names names = names_in(directory, most);
            for (std::size_t at = 0; at < names.size() && names.size() <= most; ++at) {
                plan_.directories[directory].try_emplace(names[at]);
            }
        }
    }

    /// Null if the path is not shared.
    [[nodiscard]] const Path* shared_top(const Path& path) const {
        return find_in(shared_, true, [&](const Path& top) { return lies_in(path, top); });
    }

    void want(const Path& path, Need need) {
        const auto [known, is_new] = wanted_.try_emplace(path, need);
        if (is_new || need < known->second) {
            known->second = need;
            queue_.emplace(need, path);
        }
    }

    void want_entries(const Path& directory, Need need) {
        for (const auto& [name, entry] : plan_.directories[directory]) {
            if (need != Need::possible || wanted_.size() < 2 * most_entries) {
                want(directory / name, need);
            }
        }
    }

    void examine(const Path& path, Need need) {
        std::error_code missing;
        const fs::file_status status = fs::symlink_status(path, missing);
        if (const Path* top = shared_top(path)) {
            entry_of(*top);
        } else if (is_symlink(status)) {
            examine_link(path, need);
        } else if (is_directory(status)) {
            examine_directory(path, need);
        } else if (exists(status)) {
            entry_of(path);
            if (is_regular_file(status)) {
                examine_file(path, need);
            }
        }
    }

    void examine_link(const Path& path, Need need) {
        std::error_code missing;
        const Path target = resolved(path.parent_path() / read_symlink(path, missing));
        entry_of(path);
        if (target.has_filename() && is_directory(target.parent_path(), missing) &&
            shared_top(target) == nullptr && !is_symlink(target, missing)) {
            entry_of(path) = {Kind::alias, target};
            open(target.parent_path());
            want(target, need);
        }
    }

    void examine_directory(const Path& path, Need need) {
        if (lies_in(plan_.current, path)) {
            return;
        }
        entry_of(path);
        const auto affordable = [&] {
            return !path.filename().native().starts_with('.') && wanted_.size() < most_entries &&
                   names_in(path, crowded).size() <= crowded;
        };
        const bool worth_it =
            access(path.c_str(), R_OK) == 0 &&
            (need == Need::certain ||
             (!is_scratch(path, workdir_) && (need == Need::mentioned || affordable())));
        if (worth_it) {
            open(path, true);
            want_entries(path, need == Need::certain ? need : Need::possible);
        }
    }

    void examine_file(const Path& path, Need need) {
        std::error_code gone;
        if (any_of(state_, [&](auto& file) { return equivalent(path, file, gone); })) {
            need = Need::certain;
        }
        const std::uintmax_t size = file_size(path, gone);
        if (!gone && access(path.c_str(), R_OK) == 0 &&
            (need == Need::certain || !is_program(path))) {
            files_.emplace_back(need, size, path);
        }
    }

    const std::vector<Path>& state_;
    Path workdir_;
    CopyPlan plan_;
    std::set<Path> shared_;
    std::map<Path, Need> wanted_;
    std::multimap<Need, Path> queue_;
    std::vector<std::tuple<Need, std::uintmax_t, Path>> files_; ///< Candidates for a copy.
};

} // namespace

CopyPlan plan_copies(const ProgramOptions& options, const std::set<Path>& mentions,
                     const std::vector<Path>& state, std::uintmax_t room) {
    Planner planner(options, state);
    planner.follow({options.copied.begin(), options.copied.end()}, Need::certain);
    planner.follow({options.inputs.begin(), options.inputs.end()}, Need::mentioned);
    planner.follow({options.outputs.begin(), options.outputs.end()}, Need::mentioned);
    planner.follow({mentions.begin(), mentions.end()}, Need::mentioned);
    planner.examine_all();
    for (const Path name : options.inputs) {
        planner.leave_out(name);
        for (const Path& file : state) {
            planner.leave_out(name / file.filename());
        }
    }
    for (const Path pattern : options.outputs) {
        planner.leave_out(pattern);
        planner.leave_out(pattern / "*");
    }
    return std::move(planner).with_copies(room);
}

} // namespace wingbeat::io
