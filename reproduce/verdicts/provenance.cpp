// Prints what the experiments are built with and run on. The Makefile adds the commit.
#include "wingbeat/support/isa.hpp"

#include <armadillo>
#include <fmt/format.h>
#include <fstream>
#include <unistd.h>

extern "C" char* openblas_get_config();
extern "C" char* openblas_get_corename();

namespace {

std::string cpu_name() {
    std::ifstream facts("/proc/cpuinfo");
    for (std::string line; std::getline(facts, line);) {
        if (const std::size_t colon = line.find(": ");
            line.starts_with("model name") && colon != std::string::npos) {
            return line.substr(colon + 2);
        }
    }
    return "unknown";
}

std::string c_library() {
    std::string name(64, '\0');
#ifdef _CS_GNU_LIBC_VERSION
    confstr(_CS_GNU_LIBC_VERSION, name.data(), name.size());
#endif
    name.resize(name.find('\0'));
    return name.empty() ? "unknown" : name;
}

#ifdef __clang__
constexpr const char* compiler = __VERSION__;
#else
constexpr const char* compiler = "GCC " __VERSION__;
#endif

} // namespace

int main() {
    using namespace wingbeat::internal;
    try {
        fmt::print("CPU: {}\nkernel path: {}\nBLAS kernels: {}\n", cpu_name(),
                   name_of(active_isa()), openblas_get_corename());
    } catch (const std::invalid_argument& error) {
        fmt::print(stderr, "{}\n", error.what());
        return 2;
    }
    fmt::print("compiler: {}\nC library: {}\nBLAS: {}\n", compiler, c_library(),
               openblas_get_config());
    fmt::print("Armadillo: {}.{}.{}\nfmt: {}.{}.{}\n", ARMA_VERSION_MAJOR, ARMA_VERSION_MINOR,
               ARMA_VERSION_PATCH, FMT_VERSION / 10000, FMT_VERSION / 100 % 100, FMT_VERSION % 100);
    return 0;
}
