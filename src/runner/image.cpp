#include "runner/image.hpp"

#include <algorithm>
#include <deque>
#include <fnmatch.h>
#include <fstream>
#include <unistd.h>

namespace wingbeat::io {
namespace {

namespace fs = std::filesystem;
using Kind = Image::Kind;

constexpr std::size_t crowded = 1000;      ///< Entries in one directory.
constexpr std::size_t most_entries = 2000; ///< Of those that nothing asks for.

/// How much a path needs to be the run's own.
enum class Need { certain, mentioned, possible };

bool lies_in(const Path& path, const Path& directory) {
    return std::mismatch(directory.begin(), directory.end(), path.begin(), path.end()).first ==
           directory.end();
}

Path resolved(const Path& path) {
    std::error_code loop;
    const Path real = fs::weakly_canonical(fs::absolute(path), loop);
    return real.has_filename() ? real : real.parent_path();
}

/// At most `most` + 1.
std::vector<std::string> names_in(const Path& directory, std::size_t most) {
    std::vector<std::string> names;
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

class Planner {
  public:
    Planner(const ProgramOptions& options, const std::set<Path>& mentions,
            const std::vector<Path>& state)
        : state_(state) {
        image_.current = fs::current_path();
        for (const std::string& path : options.shared) {
            shared_.insert(resolved(path));
        }
        if (!options.workdir.empty()) {
            shared_.insert(resolved(options.workdir));
        }
        shared_.insert(resolved(fs::temp_directory_path()));
        std::erase_if(shared_, [&](const Path& path) { return lies_in(image_.current, path); });

        open_surroundings(mentions);
        for (const Path& file : state) {
            if (const Path real = resolved(file); lies_in(real, top_)) {
                want(real, Need::certain);
            }
        }
        for (const std::string& path : options.copied) {
            follow(path, Need::certain);
        }
        for (const auto& names : {options.inputs, options.outputs}) {
            for (const Path name : names) {
                follow(name.parent_path(), Need::mentioned, true);
            }
        }
        for (const Path& path : mentions) {
            follow(path, Need::mentioned);
        }
        want_entries(image_.current, Need::possible);
        while (!queue_.empty()) {
            const auto [path, need] = queue_.begin()->second.front();
            queue_.begin()->second.pop_front();
            std::erase_if(queue_, [](const auto& paths) { return paths.second.empty(); });
            examine(path, need);
        }
    }

    /// What a run is to write must not be there before it, least of all as a link.
    void leave_out(const std::string& pattern) {
        const Path directory = resolved(Path(".") / Path(pattern).parent_path());
        const std::string name = Path(pattern).filename();
        if (const auto found = image_.directories.find(directory);
            found != image_.directories.end()) {
            std::erase_if(found->second, [&](const auto& entry) {
                return entry.second.kind != Kind::directory &&
                       fnmatch(name.c_str(), entry.first.c_str(), FNM_PERIOD) == 0;
            });
        }
    }

    Image with_copies(std::uintmax_t room) && {
        std::ranges::sort(files_);
        for (const auto& [need, size, path] : files_) {
            auto& entries = image_.directories[path.parent_path()];
            const auto entry = entries.find(path.filename());
            if (entry == entries.end() || entry->second.kind == Kind::copy) {
                continue;
            }
            if (need == Need::certain || size <= room) {
                entry->second.kind = Kind::copy;
                room -= need == Need::certain ? 0 : size;
            } else {
                image_.exposed.push_back(path);
            }
        }
        return std::move(image_);
    }

  private:
    /// The current directory, its parent, and as many more as a mentioned path climbs.
    void open_surroundings(const std::set<Path>& mentions) {
        std::ptrdiff_t levels = 1;
        for (const Path& path : mentions) {
            levels = std::max(levels, std::count(path.begin(), path.end(), ".."));
        }
        for (top_ = image_.current; levels > 0; --levels) {
            top_ = top_.parent_path();
        }
        open(image_.current);
    }

    Image::Entry& entry_of(const Path& path) {
        open(path.parent_path());
        return image_.directories[path.parent_path()][path.filename()];
    }

    /// Makes it a real directory, whose entries are links until they are examined.
    void open(const Path& directory, bool whole = false) {
        const bool is_new = image_.directories.try_emplace(directory).second;
        if (is_new && directory.has_relative_path()) {
            entry_of(directory).kind = Kind::directory;
        }
        if ((whole || lies_in(directory, top_)) && listed_.insert(directory).second) {
            const bool above = directory != image_.current && lies_in(image_.current, directory);
            const auto names = names_in(directory, above ? crowded : SIZE_MAX - 1);
            for (std::size_t at = 0; at < names.size() && !(above && names.size() > crowded);
                 ++at) {
                image_.directories[directory].try_emplace(names[at]);
            }
        }
    }

    /// Every step of a relative path that exists. With `to_open`, none may stay a link.
    void follow(const Path& relative, Need need, bool to_open = false) {
        Path place = image_.current;
        for (const Path& step : relative) {
            std::error_code missing;
            if (!exists(fs::symlink_status(place / step, missing)) || is_shared(place)) {
                return;
            }
            if (step != ".." && step != "." && !step.empty()) {
                const bool last = relative.lexically_normal().filename() == step;
                want(place / step, last ? need : Need::mentioned);
            }
            place = resolved(place / step);
            if (to_open && is_directory(place, missing) && !is_shared(place)) {
                open(place, true);
            }
        }
    }

    [[nodiscard]] bool is_shared(const Path& path) const {
        return std::ranges::any_of(shared_, [&](auto& shared) { return lies_in(path, shared); });
    }

    void want(const Path& path, Need need) {
        const auto [known, is_new] = wanted_.try_emplace(path, need);
        if (is_new || need < known->second) {
            known->second = need;
            queue_[need].emplace_back(path, need);
        }
    }

    void want_entries(const Path& directory, Need need) {
        for (const auto& [name, entry] : image_.directories[directory]) {
            want(directory / name, need);
        }
    }

    void examine(const Path& path, Need need) {
        std::error_code missing;
        const fs::file_status status = fs::symlink_status(path, missing);
        if (is_shared(path) && need != Need::certain) {
            entry_of(*std::ranges::find_if(shared_, [&](auto& top) { return lies_in(path, top); }));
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
            !is_shared(target) && !is_symlink(target, missing)) {
            entry_of(path) = {Kind::alias, target};
            open(target.parent_path());
            want(target, need);
        }
    }

    void examine_directory(const Path& path, Need need) {
        if (lies_in(image_.current, path)) {
            return;
        }
        entry_of(path);
        const std::string name = path.filename();
        std::error_code unreadable;
        const bool ours =
            name.starts_with("wingbeat-run") || exists(path / "wingbeat.json", unreadable);
        const bool worth_it =
            need == Need::certain || (!ours && access(path.c_str(), R_OK) == 0 &&
                                      names_in(path, crowded).size() <= crowded &&
                                      (need == Need::mentioned ||
                                       (!name.starts_with('.') && wanted_.size() < most_entries)));
        if (worth_it) {
            open(path, true);
            want_entries(path, need == Need::certain ? need : Need::possible);
        }
    }

    void examine_file(const Path& path, Need need) {
        std::error_code gone;
        if (std::ranges::any_of(state_, [&](auto& file) { return equivalent(path, file, gone); })) {
            need = Need::certain;
        }
        const std::uintmax_t size = file_size(path, gone);
        const bool affordable = need != Need::possible || files_.size() < most_entries;
        if (!gone && affordable && access(path.c_str(), R_OK) == 0 &&
            (need == Need::certain || !is_program(path))) {
            files_.emplace_back(need, size, path);
        }
    }

    const std::vector<Path>& state_;
    Image image_;
    Path top_; ///< Below it, a directory that is opened gets all its entries.
    std::set<Path> shared_;
    std::set<Path> listed_;
    std::map<Path, Need> wanted_;
    std::map<Need, std::deque<std::pair<Path, Need>>> queue_;
    std::vector<std::tuple<Need, std::uintmax_t, Path>> files_; ///< Candidates for a copy.
};

} // namespace

Image plan_image(const ProgramOptions& options, const std::set<Path>& mentions,
                 const std::vector<Path>& state, std::uintmax_t room) {
    Planner planner(options, mentions, state);
    for (const auto& names : {options.inputs, options.outputs}) {
        for (const std::string& name : names) {
            planner.leave_out(name);
        }
    }
    return std::move(planner).with_copies(room);
}

} // namespace wingbeat::io
