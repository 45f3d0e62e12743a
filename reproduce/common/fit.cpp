#include "common/fit.hpp"

#include <cmath>

namespace wingbeat::reproduce {

Fit fit_of(const Table& ours, const std::string& column, const Table& paper) {
    const std::vector<std::string> key(paper.columns.begin(), paper.columns.end() - 1);
    const auto cells = static_cast<double>(paper.rows.size());
    Fit fit;
    for (const Row& row : paper.rows) {
        const double difference =
            ours.lookup(key_of(row, key), column) - row.number(paper.columns.back());
        if (std::isnan(difference)) {
            return {NAN, NAN};
        }
        fit.rms += difference * difference / cells;
        fit.largest = std::max(fit.largest, std::abs(difference));
    }
    fit.rms = std::sqrt(fit.rms);
    return fit;
}

} // namespace wingbeat::reproduce
