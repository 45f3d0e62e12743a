#include "wingbeat/support/resources.hpp"

#include "wingbeat/errors.hpp"
#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <fstream>
#include <limits>
#include <sys/resource.h>

namespace wingbeat::internal {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

double number_after(const std::filesystem::path& file, std::string_view label) {
    std::ifstream stream(file);
    for (std::string word; !label.empty() && stream >> word && word != label;) {
    }
    double number = 0;
    if (stream >> number) {
        return number;
    }
    return unlimited;
}

struct CgroupFiles {
    const char* controller; ///< As /proc/self/cgroup lists it.
    const char* mount;
    const char* limit;
    const char* held; ///< In memory.stat. The page cache gives way, so it does not count.
};
constexpr std::array<CgroupFiles, 2> cgroup_versions{
    {{",,", "sys/fs/cgroup", "memory.max", "anon"},
     {",memory,", "sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss"}}};

double room_in(const std::filesystem::path& group, const CgroupFiles& files) {
    // In version 1 this also tells of ancestors that a container hides.
    const double limit = std::min(number_after(group / files.limit, ""),
                                  number_after(group / "memory.stat", "hierarchical_memory_limit"));
    const double held = number_after(group / "memory.stat", files.held);
    return std::max(0.0, limit - (held == unlimited ? 0 : held));
}

double available_memory() {
    const double mapped = 1024 * number_after("/proc/self/status", "VmSize:");
    return std::min({1024 * number_after("/proc/meminfo", "MemAvailable:"), cgroup_room(),
                     std::max(0.0, address_space_limit() - (mapped == unlimited ? 0 : mapped))});
}

} // namespace

double address_space_limit() {
    rlimit limit{};
    return getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY
               ? static_cast<double>(limit.rlim_cur)
               : unlimited;
}

double cgroup_room(const std::filesystem::path& root) {
    double room = unlimited;
    std::ifstream groups(root / "proc/self/cgroup");
    for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                                std::getline(groups, controllers, ':') &&
                                                std::getline(groups, path);) {
        for (const CgroupFiles& files : cgroup_versions) {
            if ((',' + controllers + ',').find(files.controller) == std::string::npos) {
                continue;
            }
            std::filesystem::path group = root / files.mount;
            room = std::min(room, room_in(group, files));
            for (const auto& part : std::filesystem::path(path).relative_path()) {
                room = std::min(room, room_in(group /= part, files));
            }
        }
    }
    return room;
}

bool fits_in_memory(double bytes) {
    constexpr double not_worth_asking = 32e6;
    return bytes <= not_worth_asking || bytes <= available_memory();
}

void require_memory(double bytes, std::string_view purpose) {
    if (!fits_in_memory(bytes)) {
        throw ResourceError(fmt::format("{} needs {} of memory, but only {} is available", purpose,
                                        format_bytes(bytes), format_bytes(available_memory())));
    }
}

void require_disk(const std::filesystem::path& directory, double bytes, std::string_view purpose) {
    const auto free = static_cast<double>(std::filesystem::space(directory).available);
    if (bytes > free) {
        throw ResourceError(fmt::format("{} needs {} of disk space in {}, but only {} is free",
                                        purpose, format_bytes(bytes), directory.string(),
                                        format_bytes(free)));
    }
}

std::string format_bytes(double bytes) {
    for (const char* unit : {"bytes", "kB", "MB", "GB", "TB"}) {
        if (bytes < 999.5) {
            return fmt::format("{:.3g} {}", bytes, unit);
        }
        bytes /= 1000;
    }
    return fmt::format("{:.3g} PB", bytes);
}

std::size_t parse_bytes(const std::string& text) {
    double bytes = 0;
    const char* end = std::from_chars(text.data(), text.data() + text.size(), bytes).ptr;
    std::string unit;
    for (const char letter : std::string_view(end)) {
        if (letter != ' ') {
            unit += static_cast<char>(std::toupper(static_cast<unsigned char>(letter)));
        }
    }
    const std::size_t power = unit.empty() ? std::string::npos : std::string("KMGT").find(unit[0]);
    if (power != std::string::npos) {
        const bool binary = unit.size() > 1 && unit[1] == 'I';
        bytes *= std::pow(binary ? 1024 : 1000, power + 1);
        unit.erase(0, binary ? 2 : 1);
    }
    require((unit.empty() || unit == "B") && bytes >= 1 && bytes < 1e18,
            "'{}' is not a memory size; write it like 800M, 1.5GB or 2GiB", text);
    return static_cast<std::size_t>(bytes);
}

} // namespace wingbeat::internal
