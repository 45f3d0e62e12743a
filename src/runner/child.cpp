#include "runner/child.hpp"

#include "wingbeat/errors.hpp"

#include <array>
#include <csignal>
#include <cstring>
#include <fcntl.h>
#include <fstream>
#include <iterator>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

namespace wingbeat::io {
namespace {

// Everything up to the class runs after fork in a process that may have had threads, so it takes
// no lock but malloc's, which fork resets.

constexpr int parent_socket = 3;
constexpr int grace_milliseconds = 1000; ///< Between SIGTERM and SIGKILL: srun needs a moment.
const sigset_t no_signals{};

[[noreturn]] void become_command(const Launch& launch, char* const* environment) {
    setpgid(0, 0);
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE, SIGXFSZ}) {
        std::signal(number, SIG_DFL);
    }
    sigprocmask(SIG_SETMASK, &no_signals, nullptr);
    close(parent_socket);
    const int input = open("/dev/null", O_RDONLY | O_CLOEXEC);
    const int log = open(launch.log.c_str(), O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0666);
    if (dup2(input, 0) >= 0 && dup2(log, 1) >= 0 && dup2(log, 2) >= 0 &&
        chdir(launch.directory.c_str()) == 0) {
        execle("/bin/sh", "sh", "-c", launch.command.c_str(), nullptr, environment);
    }
    _exit(127);
}

/// Adds all below `parent` that have left `group`, as the children of mpirun and timeout do.
/// Parents come first: one that saw its child end before its own signal might leave without tidying
/// up.
void find_strays(pid_t parent, pid_t group, std::vector<pid_t>& strays) {
    std::error_code ended;
    for (std::filesystem::directory_iterator thread(fmt::format("/proc/{}/task", parent), ended),
         end;
         thread != end; thread.increment(ended)) {
        std::ifstream list(thread->path() / "children");
        for (const pid_t child : std::vector(std::istream_iterator<pid_t>(list), {})) {
            if (getpgid(child) != group) {
                strays.push_back(child);
            }
            find_strays(child, group, strays);
        }
    }
}

/// Orphans become our children, so once we have none, no descendant is left. Each gets SIGTERM only
/// once: a second one makes mpirun give up its tidying.
void end_descendants(pid_t group) {
    const auto signal_all = [group](int number) {
        std::vector<pid_t> strays;
        find_strays(getpid(), group, strays);
        kill(-group, number);
        for (const pid_t stray : strays) {
            kill(stray, number);
        }
    };
    signal_all(SIGTERM);
    signal_all(SIGCONT);
    for (int waited = 0; waited < 5 * grace_milliseconds; ++waited) {
        pid_t reaped = 0;
        while ((reaped = waitpid(-1, nullptr, WNOHANG)) > 0) {
        }
        if (reaped < 0) {
            return;
        }
        if (waited >= grace_milliseconds) {
            signal_all(SIGKILL);
        }
        poll(nullptr, 0, 1);
    }
}

/// The name appears only once the contents are on disk, so a crash leaves no half of a forecast.
void keep_result(const Launch& launch) {
    const Descriptor file(
        open(launch.result.c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));
    struct stat result {};
    if (fstat(file, &result) == 0 && S_ISREG(result.st_mode) && result.st_nlink == 1 &&
        fsync(file) == 0) {
        std::rename(launch.result.c_str(), launch.keep_as.c_str());
    }
}

/// Until the command ends, or the parent_socket does.
int wait_for(pid_t command) {
    const CleanupOnKill if_killed("kill -TERM -$1 && sleep 1 && kill -KILL -$1",
                                  std::to_string(command));
    int status = -1;
    pollfd parent{parent_socket, POLLIN, 0};
    for (bool wanted = true; waitpid(command, &status, WNOHANG) == 0 && wanted;) {
        wanted = ppoll(&parent, 1, nullptr, &no_signals) < 0;
    }
    return status;
}

[[noreturn]] void supervise(const Launch& launch, char* const* environment, int socket) {
    setsid(); // Out of reach of the signals that are sent to our parent's group.
    prctl(PR_SET_NAME, "forecast-guard"); // And of `killall wingbeat`.
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    dup2(socket, parent_socket);
    for_each(descriptors_from(parent_socket + 1), close);
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGPIPE}) {
        std::signal(number, SIG_IGN);
    }
    std::signal(SIGCHLD, [](int) {});
    sigset_t signals = no_signals;
    sigaddset(&signals, SIGCHLD);
    sigprocmask(SIG_SETMASK, &signals, nullptr);

    const pid_t command = fork();
    if (command == 0) {
        become_command(launch, environment);
    }
    int status = -1;
    if (command > 0) {
        setpgid(command, command);
        status = wait_for(command);
        if (status == 0 && !launch.keep_as.empty()) {
            keep_result(launch);
        }
        end_descendants(command);
    }
    _exit(write(parent_socket, &status, sizeof status) > 0 ? 0 : 1);
}

[[noreturn]] void fail_to_start(int error) {
    throw ResourceError(fmt::format("cannot start the model: {}", std::strerror(error)));
}

} // namespace

Child::Child(const Launch& launch) {
    Names settings = launch.environment;
    std::vector<char*> environment(settings.size() + 1);
    std::ranges::transform(settings, environment.begin(), [](auto& one) { return one.data(); });
    std::array<int, 2> ends{};
    if (socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
        fail_to_start(errno);
    }
    socket_ = Descriptor(ends[0]);
    const Descriptor far_end(ends[1]);
    supervisor_ = fork();
    if (supervisor_ == 0) {
        supervise(launch, environment.data(), far_end);
    }
    if (supervisor_ < 0) {
        fail_to_start(errno);
    }
}

Child::~Child() {
    socket_ = Descriptor();
    reap(supervisor_);
}

void Child::stop() const { shutdown(socket_, SHUT_WR); }

std::string Child::failure() const {
    int status = -1;
    while (read(socket_, &status, sizeof status) < 0 && errno == EINTR) {
    }
    if (status == -1) {
        return "could not be started, or was stopped from outside";
    }
    if (WIFSIGNALED(status)) {
        return fmt::format("was killed by signal {} ({})", WTERMSIG(status),
                           strsignal(WTERMSIG(status)));
    }
    return status == 0 ? "" : fmt::format("exited with status {}", WEXITSTATUS(status));
}

} // namespace wingbeat::io
