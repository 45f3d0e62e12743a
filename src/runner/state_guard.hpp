#pragma once

#include "runner/run_directory.hpp"
#include "runner/work_directory.hpp"

namespace wingbeat::io {

/// An absolute path leads out of a run's mirror, and may lead to the state. This keeps a copy of
/// one of its files, and at its end puts it back if it has changed.
class StateGuard {
  public:
    StateGuard(const Path& file, const Path& scratch)
        : file_(canonical(file)), copy_(unique_directory(scratch / "state-") / "copy") {
        copy_open_file(open_to_read(file_), copy_);
    }
    StateGuard(const StateGuard&) = delete;

    ~StateGuard() {
        try {
            if (changed()) {
                write_whole(aside_, [&](const Path& part) { copy_file(file_, part); });
                const auto mode = status(file_).permissions();
                write_whole(file_, [&](const Path& part) { copy_file(copy_, part); });
                permissions(file_, mode);
            }
            remove_all(copy_.parent_path());
        } catch (const std::exception& error) {
            fmt::print(stderr, "wingbeat: the state may not have been restored: {}\n",
                       error.what());
        }
    }

    void check() {
        require(!changed(),
                "the state {} was overwritten during a run. It is restored, and what was "
                "written is in {}. Let the model use relative paths, which lead to its own copy",
                file_.string(), aside_.filename().string());
    }

  private:
    bool changed() {
        const FileStamp now = stamp_of(file_);
        // Opening a file for writing may renew its time, and no more.
        const bool differs =
            now != stamp_ && now != FileStamp{} && fingerprint(file_) != fingerprint(copy_);
        stamp_ = differs ? stamp_ : now;
        return differs;
    }

    Path file_, copy_;
    /// The change may have been the user's own, so it is not lost either.
    Path aside_ = file_.string() + ".overwritten";
    FileStamp stamp_ = stamp_of(file_);
};

} // namespace wingbeat::io
