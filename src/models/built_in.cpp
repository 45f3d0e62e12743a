#include "models/built_in.hpp"

#include "wingbeat/support/require.hpp"

namespace wingbeat::models {

BuiltIn lorenz96_entry(), shallow_water_entry();

const std::vector<BuiltIn>& built_in_models() {
    static const std::vector<BuiltIn> table{lorenz96_entry(), shallow_water_entry()};
    return table;
}

const BuiltIn& built_in_named(std::string_view name) {
    const auto found = std::ranges::find(built_in_models(), name, &BuiltIn::name);
    internal::require(found != built_in_models().end(), "there is no built-in model '{}'", name);
    return *found;
}

RecordingModel recording(Model interval, std::size_t records) {
    return [interval = std::move(interval), records](arma::mat states) {
        arma::cube all(states.n_rows, records, states.n_cols, arma::fill::none);
        for (std::size_t record = 0; record < records; ++record) {
            states = interval(std::move(states));
            for (arma::uword member = 0; member < states.n_cols; ++member) {
                std::copy_n(states.colptr(member), states.n_rows, all.slice_colptr(member, record));
            }
        }
        return all;
    };
}

} // namespace wingbeat::models
