#include "runner/run_directory.hpp"

#include "wingbeat/errors.hpp"

#include <array>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace wingbeat::io {
namespace {

namespace fs = std::filesystem;

constexpr const char* mirror_name = "files";

std::vector<Path> entries_of(const Path& directory) {
    std::error_code gone;
    return {fs::directory_iterator(directory, gone), fs::directory_iterator()};
}

/// Where the number stands in the name as a word of its own, or npos.
std::size_t place_of_number(const std::string& name, const std::string& number) {
    const auto after_run = [&](std::size_t at) { return name.substr(0, at).ends_with("run"); };
    std::size_t at = name.find(number);
    while (at != std::string::npos && ((is_alnum_at(name, at - 1) && !after_run(at)) ||
                                       is_alnum_at(name, at + number.size()))) {
        at = name.find(number, at + 1);
    }
    return at;
}

/// A series, such as one file per time or tile, may also pass through the run's number.
bool named_after_run(const Path& file, std::size_t run) {
    const std::string name = file.filename();
    const std::string number = std::to_string(run);
    const std::size_t at = place_of_number(name, number);
    const auto has_sibling = [&](std::size_t other) {
        return exists(file.parent_path() /
                      std::string(name).replace(at, number.size(), std::to_string(other)));
    };
    return at != std::string::npos && !has_sibling(run - 1) && !has_sibling(run + 1);
}

void copy_with_time(const Path& from, const Path& to) {
    std::error_code failure;
    if (copy_file(from, to, failure)) {
        last_write_time(to, last_write_time(from, failure), failure);
    } else if (exists(from)) {
        throw ResourceError(fmt::format("cannot write a run's copy of {} in {}: {}", from.string(),
                                        to.parent_path().string(), failure.message()));
    }
}

} // namespace

FileStamp stamp_of(const Path& file) {
    struct stat status {};
    lstat(file.c_str(), &status);
    return {status.st_ino, status.st_size, {status.st_mtim.tv_sec, status.st_mtim.tv_nsec}};
}

Path RunDirectory::mirrored(const Path& real) const {
    return real.has_relative_path() ? path_ / mirror_name / real.relative_path()
                                    : path_ / mirror_name;
}

bool RunDirectory::holds(const Path& path) const {
    return weakly_canonical(path).native().starts_with((path_ / "").native());
}

/// Each directory is dated 1970 at a reset, so even a coarse clock shows whether a run added or
/// removed a name in it. That spares reading the crowded ones.
bool RunDirectory::same_entries(const Path& directory) const {
    const auto known = stamps_.find(directory);
    return known != stamps_.end() && known->second == stamp_of(mirrored(directory));
}

void RunDirectory::restore(const Path& real, const CopyPlan::Entry& entry) {
    const Path place = mirrored(real);
    if (entry.kind == CopyPlan::Kind::directory) {
        if (!is_directory(symlink_status(place))) {
            remove(place);
            create_directory(place);
        }
        return;
    }
    FileStamp& stamp = stamps_[real];
    if (stamp != FileStamp{} && stamp == stamp_of(place)) {
        return;
    }
    remove_all(place);
    if (entry.kind == CopyPlan::Kind::copy) {
        copy_with_time(real, place);
    } else {
        const bool link = entry.kind == CopyPlan::Kind::link;
        create_symlink(link ? real : entry.target.lexically_relative(real.parent_path()), place);
    }
    stamp = stamp_of(place);
}

void RunDirectory::reset() {
    for (const Path& leftover : entries_of(path_)) {
        if (leftover.filename() != mirror_name) {
            remove_all(leftover);
        }
    }
    restore("/", {CopyPlan::Kind::directory});
    // A directory sorts before all that it holds.
    for (const auto& [directory, entries] : plan_.directories) {
        const bool same = same_entries(directory);
        if (!same && !holds(mirrored(directory))) { // What follows would remove the user's files.
            throw std::logic_error("a run's directory leads outside: " + directory.string());
        }
        for (const Path& found : same ? std::vector<Path>() : entries_of(mirrored(directory))) {
            if (!entries.contains(found.filename())) {
                remove_all(found);
            }
        }
        for (const auto& [name, entry] : entries) {
            if (!same || entry.kind == CopyPlan::Kind::copy) {
                restore(directory / name, entry);
            }
        }
        if (!same) {
            const std::array<timespec, 2> long_ago{};
            utimensat(AT_FDCWD, mirrored(directory).c_str(), long_ago.data(), 0);
            stamps_[directory] = stamp_of(mirrored(directory));
        }
    }
}

void RunDirectory::hand_back(std::size_t run) const {
    for (const auto& [directory, entries] : plan_.directories) {
        if ((plan_.current / "").native().starts_with((directory / "").native()) ||
            same_entries(directory)) {
            continue;
        }
        for (const Path& found : entries_of(mirrored(directory))) {
            std::error_code lost;
            if (!entries.contains(found.filename()) && named_after_run(found, run)) {
                using enum fs::copy_options;
                fs::copy(found, directory / found.filename(),
                         recursive | skip_existing | skip_symlinks, lost);
            }
        }
    }
}

Path RunDirectory::leave_for_user(std::size_t run) {
    Path kept = path_.parent_path() / fmt::format("{}-{}", run, path_.filename().string());
    std::error_code no_shortcut;
    create_symlink(current().lexically_relative(path_), path_ / "here", no_shortcut);
    rename(path_, kept);
    return kept;
}

} // namespace wingbeat::io
