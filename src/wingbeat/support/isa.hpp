// Each *_kernels.cpp file is compiled once per instruction set; the choice is made at run time.
#pragma once

#include <initializer_list>

namespace wingbeat::internal {

enum class Isa { baseline, avx2, avx512 };

inline constexpr std::initializer_list<Isa> all_isas = {Isa::baseline, Isa::avx2, Isa::avx512};

const char* name_of(Isa isa);
bool cpu_supports(Isa isa);

/// The widest set that the CPU has, or the one that the environment variable WINGBEAT_ISA names.
Isa active_isa();

/// `Table` is a struct of function pointers. Its kernel file instantiates Table::compiled_for.
template <class Table> Table kernels_for([[maybe_unused]] Isa isa) {
#ifdef __x86_64__
    if (isa == Isa::avx512) {
        return Table::template compiled_for<Isa::avx512>();
    }
    if (isa == Isa::avx2) {
        return Table::template compiled_for<Isa::avx2>();
    }
#endif
    return Table::template compiled_for<Isa::baseline>();
}

} // namespace wingbeat::internal
