#include "runner/run_directory.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/support/require.hpp"

#include <cstring>
#include <unistd.h>
#include <vector>

namespace wingbeat::io {
namespace {

namespace fs = std::filesystem;

constexpr std::uintmax_t largest_copy = 4 << 20;
constexpr std::uintmax_t all_copies = 64 << 20;

/// As a whole name, and not as a part of a longer one.
bool names_file(const std::string& command, const std::string& name) {
    const auto continues = [&](std::size_t at) {
        return at < command.size() && (std::isalnum(static_cast<unsigned char>(command[at])) != 0 ||
                                       std::strchr("._-{}", command[at]) != nullptr);
    };
    for (std::size_t at = command.find(name); at != std::string::npos;
         at = command.find(name, at + 1)) {
        if (!continues(at - 1) && !continues(at + name.size())) {
            return true;
        }
    }
    return false;
}

/// One level, or as many as the command could climb.
std::size_t levels_above(const std::string& command) {
    std::size_t levels = 0;
    for (std::size_t at = command.find(".."); at != std::string::npos;
         at = command.find("..", at + 2)) {
        ++levels;
    }
    return std::max<std::size_t>(levels, 1);
}

void fill_image(const Path& real, const Path& image, const std::string& command,
                std::uintmax_t room) {
    std::error_code unreadable;
    for (const fs::directory_entry& entry : fs::directory_iterator(real, unreadable)) {
        const Path copy = image / entry.path().filename();
        if (exists(copy)) {
            continue;
        }
        std::error_code failed;
        const std::uintmax_t size = entry.file_size(failed); // Fails for all but regular files.
        if (!failed && size <= std::min(room, largest_copy) && room > 0 &&
            access(entry.path().c_str(), X_OK) != 0 && !names_file(command, copy.filename()) &&
            copy_file(entry, copy, failed)) {
            last_write_time(copy, entry.last_write_time(failed), failed);
            room -= size;
        } else {
            remove(copy, failed);
            create_symlink(entry, copy);
        }
    }
}

} // namespace

Path unique_directory(const Path& prefix) {
    std::string name = absolute(prefix).string() + "XXXXXX";
    if (mkdtemp(name.data()) == nullptr) {
        throw ResourceError(fmt::format("cannot create a directory in {}: {}",
                                        prefix.parent_path().string(), std::strerror(errno)));
    }
    return name;
}

Path mirror_current_directory(const Path& root, const std::string& command) {
    std::vector<Path> chain{fs::current_path()};
    while (chain.size() <= levels_above(command) && chain.back().has_relative_path()) {
        chain.push_back(chain.back().parent_path());
    }
    const auto image_of = [&](const Path& real) {
        return (root / real.lexically_relative(chain.back())).lexically_normal();
    };
    create_directories(image_of(chain.front()));
    for (const Path& real : chain) {
        fill_image(real, image_of(real), command, real == chain.front() ? all_copies : 0);
    }
    return image_of(chain.front());
}

std::string with_file_variables(const std::string& command) {
    for (const char* mark : {"{in}", "{out}"}) {
        internal::require(command.find(mark) != std::string::npos,
                          "--run must contain {{in}} and {{out}}, but has no {}", mark);
    }
    std::string result;
    char quote = 0;
    for (std::size_t at = 0; at < command.size(); ++at) {
        const bool input = command.compare(at, 4, "{in}") == 0;
        if (input || command.compare(at, 5, "{out}") == 0) {
            const std::string variable = input ? "${WINGBEAT_IN}" : "${WINGBEAT_OUT}";
            result += fmt::format(fmt::runtime(quote == '"'    ? "{}"
                                               : quote == '\'' ? "'\"{}\"'"
                                                               : "\"{}\""),
                                  variable);
            at += input ? 3 : 4;
            continue;
        }
        result += command[at];
        if (command[at] == '\\' && quote != '\'' && at + 1 < command.size()) {
            result += command[++at];
        } else if (command[at] == quote) {
            quote = 0;
        } else if (quote == 0 && (command[at] == '"' || command[at] == '\'')) {
            quote = command[at];
        }
    }
    return result;
}

} // namespace wingbeat::io
