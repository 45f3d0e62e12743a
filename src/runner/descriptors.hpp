#pragma once

#include <cstdlib>
#include <dirent.h>
#include <vector>

namespace wingbeat::io {

/// This process's open file descriptors from `first` on. glibc has closefrom only since 2.34, and
/// many clusters run 2.28. It takes no lock but malloc's, so it may follow a fork.
inline std::vector<int> descriptors_from(int first) {
    std::vector<int> found;
    if (DIR* folder = opendir("/proc/self/fd")) {
        while (const dirent* entry = readdir(folder)) {
            const int number = static_cast<int>(std::strtol(entry->d_name, nullptr, 10));
            if (number >= first && number != dirfd(folder)) {
                found.push_back(number);
            }
        }
        closedir(folder);
    }
    return found;
}

} // namespace wingbeat::io
