#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

namespace wingbeat::io {

using Path = std::filesystem::path;

/// Throws std::invalid_argument unless `path` is a file that can be read and is not empty.
void check_readable(const Path& path);

/// At most `limit` bytes from the start.
std::string read_file(const Path& path, std::size_t limit = std::string::npos);

/// The start of some text from a file, safe to show in a message.
std::string printable(std::string_view text);

/// Throws ResourceError if the disk is full.
void write_file(const Path& path, const std::function<void(std::ostream&)>& write);
void write_file(const Path& path, std::string_view bytes);

/// Throws std::invalid_argument unless write_whole could create `path`.
void check_writable(const Path& path);

/// Has `write` fill a hidden neighbour of `path`, which takes its name only once it is on disk.
void write_whole(const Path& path, const std::function<void(const Path&)>& write);
void write_whole(const Path& path, std::string_view bytes);

/// Renames a file or a directory once its contents are on disk, and then syncs the new name.
void publish(const Path& from, const Path& to);

/// The name of a hidden neighbour, with the same extension. What has it is removed at the end.
class ScratchFile {
  public:
    explicit ScratchFile(const Path& beside);
    ScratchFile(const ScratchFile&) = delete;
    ScratchFile& operator=(const ScratchFile&) = delete;
    ~ScratchFile();

    [[nodiscard]] const Path& path() const { return path_; }

  private:
    Path path_;
};

/// An open file to make copies of, even after it has lost its name.
class Original {
  public:
    explicit Original(const Path& path);
    Original(const Original&) = delete;
    Original& operator=(const Original&) = delete;
    ~Original();

    /// Skips holes, and shares blocks where the file system can.
    void copy_to(const Path& path) const;
    /// Whether so many files are open that this one should not stay so.
    [[nodiscard]] bool scarce() const;

  private:
    int descriptor_;
};

} // namespace wingbeat::io
