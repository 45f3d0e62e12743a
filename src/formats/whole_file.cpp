#include "formats/whole_file.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/support/require.hpp"

#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <unistd.h>

namespace wingbeat::io {
namespace {

/// Renaming onto a link would replace the link, and not the file that it names.
Path through_links(const Path& path) {
    return is_symlink(path) ? weakly_canonical(path.parent_path() / read_symlink(path)) : path;
}

Path hidden_neighbour(const Path& path) {
    return path.parent_path() /
           fmt::format(".{}.{}.part", path.filename().string().substr(0, 200), getpid());
}

[[noreturn]] void fail_to_write(const Path& path, int error) {
    throw ResourceError(fmt::format("cannot write {}: {}", path.string(), std::strerror(error)));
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
    const Path trial = hidden_neighbour(target);
    if (!std::ofstream(trial)) {
        internal::reject("cannot write {}: {}", path.string(), std::strerror(errno));
    }
    remove(trial);
}

void publish(const Path& from, const Path& to) {
    const int file = open(from.c_str(), O_RDONLY | O_CLOEXEC);
    const int error = file >= 0 && fsync(file) == 0 ? 0 : errno;
    if (file >= 0) {
        close(file);
    }
    if (error != 0 && error != EINVAL) { // EINVAL: this file system cannot sync.
        fail_to_write(to, error);
    }
    rename(from, to);
}

void write_whole(const Path& path, const std::function<void(const Path&)>& write) {
    const Path target = through_links(path);
    const Path part = hidden_neighbour(target);
    try {
        write(part);
        publish(part, target);
    } catch (...) {
        std::error_code ignored;
        remove(part, ignored);
        throw;
    }
}

void write_whole(const Path& path, std::string_view bytes) {
    write_whole(path, [bytes](const Path& part) { write_file(part, bytes); });
}

} // namespace wingbeat::io
