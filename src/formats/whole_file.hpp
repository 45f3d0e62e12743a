#pragma once

#include <filesystem>
#include <functional>
#include <unistd.h>
#include <utility>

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

/// Removes what has this name at its end.
class Temporary {
  public:
    explicit Temporary(Path path) : path_(std::move(path)) {}
    Temporary(Temporary&& other) noexcept : path_(std::exchange(other.path_, {})) {}
    ~Temporary() {
        std::error_code ignored;
        remove_all(path_, ignored);
    }

    [[nodiscard]] const Path& path() const { return path_; }

  private:
    Path path_;
};

/// The name of a hidden neighbour, with the same extension.
Temporary scratch_beside(const Path& path);

/// Creates `prefix` plus six random letters.
Path unique_directory(const Path& prefix);

/// An open file or socket, or -1.
class Descriptor {
  public:
    explicit Descriptor(int number = -1) : number_(number) {}
    Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
    Descriptor& operator=(Descriptor other) { return std::swap(number_, other.number_), *this; }
    ~Descriptor() { number_ >= 0 ? void(close(number_)) : void(); }

    operator int() const { return number_; }

  private:
    int number_;
};

Descriptor open_to_read(const Path& path);

/// Also of a file that has lost its name. Skips holes, and shares blocks where the system can.
void copy_open_file(int from, const Path& path);

} // namespace wingbeat::io
