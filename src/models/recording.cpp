#include "models/built_in.hpp"

namespace wingbeat::models {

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
