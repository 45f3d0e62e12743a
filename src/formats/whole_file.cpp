#include "formats/whole_file.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/support/require.hpp"

#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <sys/sendfile.h>

namespace wingbeat::io {
namespace {

/// Renaming onto a link would replace the link, and not the file that it names.
Path through_links(const Path& path) {
    return is_symlink(path) ? weakly_canonical(path.parent_path() / read_symlink(path)) : path;
}

[[noreturn]] void fail_to_write(const Path& path, int error) {
    throw ResourceError(fmt::format("cannot write {}: {}", path.string(), std::strerror(error)));
}

/// Returns 0 or the error. EINVAL means that this file system cannot sync.
int sync_path(const Path& path) {
    const Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    return (file >= 0 && fsync(file) == 0) || errno == EINVAL ? 0 : errno;
}

void sync_contents(const Path& path) {
    if (is_directory(path)) {
        for (const auto& entry : std::filesystem::directory_iterator(path)) {
            sync_contents(entry.path());
        }
    }
    if (const int error = sync_path(path); error != 0) {
        fail_to_write(path, error);
    }
}

/// Of the bytes from `at` to `end`, to the same place. False on failure.
bool copy_range(int from, int to, off_t at, off_t end) {
    while (at < end) {
        off_t out = at;
        const auto left = static_cast<std::size_t>(end - at);
        // Between file systems only the second works.
        if (copy_file_range(from, &at, to, &out, left, 0) <= 0 &&
            (lseek(to, at, SEEK_SET) < 0 || sendfile(to, from, &at, left) <= 0)) {
            return false;
        }
    }
    return true;
}

} // namespace

void check_readable(const Path& path) {
    if (access(path.c_str(), R_OK) != 0) {
        internal::reject("cannot read {}: {}", path.string(), std::strerror(errno));
    }
    internal::require(is_regular_file(path), "{} is not a regular file", path.string());
    internal::require(file_size(path) > 0, "{} is empty", path.string());
}

std::string read_file(const Path& path, std::size_t limit) {
    check_readable(path);
    std::string bytes(std::min<std::size_t>(file_size(path), limit), '\0');
    std::ifstream stream(path, std::ios::binary);
    stream.read(bytes.data(), static_cast<std::streamsize>(bytes.size()));
    internal::require(stream.good(), "cannot read all of {}", path.string());
    return bytes;
}

std::string printable(std::string_view text) {
    constexpr std::size_t shown = 40;
    std::string result;
    for (const unsigned char letter : text.substr(0, shown)) {
        result += letter >= ' ' && letter <= '~' ? std::string(1, static_cast<char>(letter))
                                                 : fmt::format("\\x{:02x}", letter);
    }
    return text.size() > shown ? result + "..." : result;
}

void write_file(const Path& path, std::string_view bytes) {
    write_file(path, [bytes](std::ostream& stream) { stream << bytes; });
}

void write_file(const Path& path, const std::function<void(std::ostream&)>& write) {
    std::ofstream stream(path, std::ios::binary);
    write(stream);
    stream.close();
    if (!stream) {
        fail_to_write(path, errno);
    }
}

void check_writable(const Path& path) {
    const Path target = through_links(path);
    internal::require(target.has_filename() && (!exists(target) || is_regular_file(target)),
                      "cannot write '{}': it is not the name of a regular file", path.string());
    const Temporary trial = scratch_beside(target);
    if (!std::ofstream(trial.path())) {
        internal::reject("cannot write {}: {}", path.string(), std::strerror(errno));
    }
}

void publish(const Path& from, const Path& to) {
    sync_contents(from);
    rename(from, to);
    sync_path(absolute(to).parent_path()); // A directory may be writable but not readable.
}

void write_whole(const Path& path, const std::function<void(const Path&)>& write) {
    const Temporary part = scratch_beside(path);
    write(part.path());
    publish(part.path(), through_links(path));
}

void write_whole(const Path& path, std::string_view bytes) {
    write_whole(path, [bytes](const Path& part) { write_file(part, bytes); });
}

Temporary scratch_beside(const Path& path) {
    const Path target = through_links(path);
    return Temporary(target.parent_path() /
                     fmt::format(".{}.{}.part{}", target.stem().string().substr(0, 180), getpid(),
                                 path.extension().string().substr(0, 20)));
}

Path unique_directory(const Path& prefix) {
    std::string name = absolute(prefix).string() + "XXXXXX";
    if (mkdtemp(name.data()) == nullptr) {
        throw ResourceError(fmt::format("cannot create a directory in {}: {}",
                                        prefix.parent_path().string(), std::strerror(errno)));
    }
    return std::filesystem::canonical(name);
}

Descriptor open_to_read(const Path& path) {
    Descriptor file(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    const char* cause = std::strerror(errno);
    internal::require(file >= 0, "cannot read {}: {}", path.string(), cause);
    return file;
}

void copy_open_file(int from, const Path& path) {
    const int copy = open(path.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    bool sound = copy >= 0 && ftruncate(copy, lseek(from, 0, SEEK_END)) == 0;
    for (off_t at = 0; sound && (at = lseek(from, at, SEEK_DATA)) >= 0;) {
        const off_t hole = lseek(from, at, SEEK_HOLE);
        sound = copy_range(from, copy, std::exchange(at, hole), hole);
    }
    const int error = errno; // ENXIO: there are no more data.
    if ((copy >= 0 && close(copy) != 0) || !sound || error != ENXIO) {
        fail_to_write(path, error == ENXIO ? errno : error);
    }
}

} // namespace wingbeat::io
