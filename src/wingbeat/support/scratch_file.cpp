#include "wingbeat/support/scratch_file.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/support/resources.hpp"

#include <cstring>
#include <fcntl.h>
#include <fmt/format.h>
#include <unistd.h>

namespace wingbeat::internal {
namespace {

/// Repeats pread or pwrite until all is moved.
template <class Transfer, class Byte>
void transfer_all(Transfer transfer, std::FILE* file, Byte* values, std::size_t bytes,
                  std::size_t place, const std::string& content) {
    for (std::size_t done = 0; done < bytes;) {
        const ssize_t moved =
            transfer(fileno(file), values + done, bytes - done, static_cast<off_t>(place + done));
        if (moved > 0) {
            done += static_cast<std::size_t>(moved);
        } else if (moved == 0 || errno != EINTR) {
            throw ResourceError(fmt::format("the {} file failed: {}", content,
                                            moved == 0 ? "it ends early" : std::strerror(errno)));
        }
    }
}

} // namespace

ScratchFile::ScratchFile(const std::filesystem::path& directory, std::string content)
    : directory_(directory), content_(std::move(content)) {
    std::error_code reported_below;
    std::filesystem::create_directories(directory, reported_below);
    std::string name = directory / (content_ + "-XXXXXX");
    file_.reset(fdopen(mkostemp(name.data(), O_CLOEXEC), "r+"));
    if (!file_) {
        throw ResourceError(
            fmt::format("cannot create the {} file in {}", content_, directory.string()));
    }
    unlink(name.c_str());
}

void ScratchFile::reserve(double bytes) const {
    require_disk(directory_, bytes, "the " + content_);
    if (const int error = posix_fallocate(fileno(file_.get()), 0, static_cast<off_t>(bytes) + 1);
        error != 0) {
        throw ResourceError(fmt::format("cannot reserve {} of disk space for the {} in {}: {}",
                                        format_bytes(bytes), content_, directory_.string(),
                                        std::strerror(error)));
    }
}

void ScratchFile::read(std::size_t place, void* values, std::size_t bytes) const {
    transfer_all(pread, file_.get(), static_cast<char*>(values), bytes, place, content_);
}

void ScratchFile::write(std::size_t place, const void* values, std::size_t bytes) const {
    transfer_all(pwrite, file_.get(), static_cast<const char*>(values), bytes, place, content_);
}

} // namespace wingbeat::internal
