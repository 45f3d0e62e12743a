#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

namespace wingbeat::internal {

/// By the least of the free memory, the process's cgroup limit and its address space limit.
bool fits_in_memory(double bytes);

/// Both throw ResourceError, naming `purpose` and both sizes.
void require_memory(double bytes, std::string_view purpose);
void require_disk(const std::filesystem::path& directory, double bytes, std::string_view purpose);

std::string format_bytes(double bytes);

/// Reads "1500000", "800M", "1.5GB" (powers of 1000) or "2GiB" (powers of 1024).
std::size_t parse_bytes(const std::string& text);

} // namespace wingbeat::internal
