#include "runner/cleanup_on_kill.hpp"

#include <array>
#include <csignal>
#include <dirent.h>
#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

namespace wingbeat::io {

std::vector<int> descriptors_from(int first) {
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

void reap(pid_t child) {
    while (waitpid(child, nullptr, 0) < 0 && errno == EINTR) {
    }
}

CleanupOnKill::CleanupOnKill(const std::string& script, std::string argument) {
    std::array<int, 2> ends{};
    if (pipe2(ends.data(), O_CLOEXEC) != 0) {
        return;
    }
    pipe_ = Descriptor(ends[1]);
    const Descriptor far_end(ends[0]);
    posix_spawn_file_actions_t files;
    posix_spawn_file_actions_init(&files);
    posix_spawn_file_actions_adddup2(&files, ends[0], STDIN_FILENO);
    posix_spawn_file_actions_addopen(&files, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
    posix_spawn_file_actions_adddup2(&files, STDOUT_FILENO, STDERR_FILENO);
    for (const int inherited : descriptors_from(STDERR_FILENO + 1)) {
        posix_spawn_file_actions_addclose(&files, inherited);
    }
    posix_spawnattr_t attributes;
    posix_spawnattr_init(&attributes);
    posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSID);

    // Nothing is ever written to the pipe: `read` returns when its other end is gone.
    std::array<std::string, 3> words{"sh", "-c", "trap '' INT TERM HUP; read line; " + script};
    const std::array<char*, 6> arguments{words[0].data(), words[1].data(), words[2].data(),
                                         words[0].data(), argument.data(), nullptr};
    if (posix_spawn(&shell_, "/bin/sh", &files, &attributes, arguments.data(), environ) != 0) {
        shell_ = 0;
    }
    posix_spawnattr_destroy(&attributes);
    posix_spawn_file_actions_destroy(&files);
}

CleanupOnKill::~CleanupOnKill() {
    if (shell_ > 0) {
        kill(shell_, SIGKILL);
        reap(shell_);
    }
}

} // namespace wingbeat::io
