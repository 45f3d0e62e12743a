#pragma once

#include <cstdio>
#include <filesystem>
#include <memory>
#include <string>

namespace wingbeat::internal {

/// A file without a name, which goes with the process. Failures throw ResourceError, naming what
/// the file holds. Any number of threads may read at once.
class ScratchFile {
  public:
    ScratchFile(const std::filesystem::path& directory, std::string content);

    /// Claims the space now, so that a disk that fills later cannot stop the work.
    void reserve(double bytes) const;

    void read(std::size_t place, void* values, std::size_t bytes) const;
    void write(std::size_t place, const void* values, std::size_t bytes) const;

  private:
    struct Close {
        void operator()(std::FILE* file) const { std::fclose(file); }
    };

    std::filesystem::path directory_;
    std::string content_;
    std::unique_ptr<std::FILE, Close> file_;
};

} // namespace wingbeat::internal
