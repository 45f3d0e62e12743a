#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace wingbeat::internal {

/// What OpenBLAS maps for each thread that calls it. Little of it is ever touched.
inline constexpr double blas_buffer_bytes = 136e6;

/// That of `ulimit -v`, or infinity.
double address_space_limit();

/// What is left under the tightest memory limit of this process's cgroups and all their ancestors.
double cgroup_room(const std::filesystem::path& root = "/");

/// By the least of the free memory, the room in the cgroups and that in the address space.
bool fits_in_memory(double bytes);

/// Both throw ResourceError, naming `purpose` and both sizes.
void require_memory(double bytes, std::string_view purpose);
void require_disk(const std::filesystem::path& directory, double bytes, std::string_view purpose);

std::string format_bytes(double bytes);

/// Reads "1500000", "800M", "1.5GB" (powers of 1000) or "2GiB" (powers of 1024).
std::size_t parse_bytes(const std::string& text);

} // namespace wingbeat::internal
