// Where one run at a time takes place: its input, output and log, and a mirror of the user's files.
// It is used again and again, so a file that runs leave alone is copied only once.
#pragma once

#include "runner/copy_plan.hpp"

namespace wingbeat::io {

/// Differs once a file was written to or replaced. All zero if there is none.
struct FileStamp {
    std::uint64_t inode = 0;
    std::int64_t size = 0;
    std::pair<std::int64_t, std::int64_t> time{};

    bool operator==(const FileStamp&) const = default;
};
FileStamp stamp_of(const Path& file);

class RunDirectory {
  public:
    /// Keeps a reference to `plan`.
    RunDirectory(const CopyPlan& plan, const Path& parent)
        : plan_(plan), path_(unique_directory(parent / "")) {}

    [[nodiscard]] const Path& path() const { return path_; }
    /// The mirror of the current directory.
    [[nodiscard]] Path current() const { return mirrored(plan_.current); }

    /// Whether writing to this path would stay in the mirror.
    [[nodiscard]] bool holds(const Path& path) const;

    /// Undoes all that the last run did.
    void reset();

    /// Gives the user the new files that a run named by its number in their subdirectories, such
    /// as logs/7.txt. None of theirs is replaced.
    void hand_back(std::size_t run) const;

    /// Leaves the files for the user to look at, and returns where they are. Ends its use.
    Path leave_for_user(std::size_t run);

  private:
    [[nodiscard]] Path mirrored(const Path& real) const;
    [[nodiscard]] bool same_entries(const Path& directory) const;
    void restore(const Path& real, const CopyPlan::Entry& entry);

    const CopyPlan& plan_;
    Path path_;
    Temporary removal_{path_};
    std::map<Path, FileStamp> stamps_; ///< Of the mirror's entries, as we made them.
};

} // namespace wingbeat::io
