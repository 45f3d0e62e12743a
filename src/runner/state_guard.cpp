#include "runner/state_guard.hpp"

#include "runner/work_directory.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::io {
namespace {

/// The change may have been the user's own, so it is not lost either.
Path place_for_changed(const Path& file) { return file.string() + ".overwritten"; }

} // namespace

StateGuard::StateGuard(const std::vector<Path>& files, const Path& scratch)
    : directory_(unique_directory(scratch / "state-")) {
    for (const Path& name : files) {
        const Path file = canonical(name);
        guarded_.push_back({file, directory_ / std::to_string(guarded_.size()), stamp_of(file)});
        Original(file).copy_to(guarded_.back().copy);
    }
}

StateGuard::~StateGuard() {
    try {
        for (Guarded& one : guarded_) {
            if (one.changed()) {
                write_whole(place_for_changed(one.file),
                            [&](const Path& part) { copy_file(one.file, part); });
                const auto mode = status(one.file).permissions();
                write_whole(one.file, [&](const Path& part) { copy_file(one.copy, part); });
                permissions(one.file, mode);
            }
        }
        remove_all(directory_);
    } catch (const std::exception& error) {
        fmt::print(stderr, "wingbeat: the state may not have been restored: {}\n", error.what());
    }
}

bool StateGuard::Guarded::changed() {
    const FileStamp now = stamp_of(file);
    // Opening a file for writing may renew its time, and no more.
    if (now != stamp && now != FileStamp{} && fingerprint(file) != fingerprint(copy)) {
        return true;
    }
    stamp = now;
    return false;
}

void StateGuard::check() {
    for (Guarded& one : guarded_) {
        internal::require(
            !one.changed(),
            "the state {} was overwritten during a run. It is restored, and what was "
            "written is in {}. Let the model use relative paths, which lead to its own copy",
            one.file.string(), place_for_changed(one.file).filename().string());
    }
}

} // namespace wingbeat::io
