#include "wingbeat/support/isa.hpp"

#include "wingbeat/support/require.hpp"

#include <cstdlib>
#include <string_view>

namespace wingbeat::internal {

const char* name_of(Isa isa) {
    return isa == Isa::avx512 ? "avx512" : isa == Isa::avx2 ? "avx2" : "baseline";
}

bool cpu_supports(Isa isa) {
#ifdef __x86_64__
    if (isa == Isa::avx512) {
        return __builtin_cpu_supports("avx512f") && cpu_supports(Isa::avx2);
    }
    if (isa == Isa::avx2) {
        return __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
    }
#endif
    return isa == Isa::baseline;
}

Isa active_isa() {
    const char* forced = std::getenv("WINGBEAT_ISA");
    if (forced == nullptr || *forced == '\0') {
        return cpu_supports(Isa::avx512) ? Isa::avx512
               : cpu_supports(Isa::avx2) ? Isa::avx2
                                         : Isa::baseline;
    }
    for (const Isa isa : all_isas) {
        if (std::string_view(forced) == name_of(isa)) {
            require(cpu_supports(isa), "WINGBEAT_ISA is {}, which this CPU lacks", forced);
            return isa;
        }
    }
    reject("WINGBEAT_ISA is '{}'; allowed are avx512, avx2 and baseline", forced);
}

} // namespace wingbeat::internal
