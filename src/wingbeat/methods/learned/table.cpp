#include "wingbeat/methods/learned/table.hpp"

#include "wingbeat/support/denormals.hpp"
#include "wingbeat/support/parallel.hpp"

#include <map>

namespace wingbeat::internal {
namespace {

constexpr auto one_time = static_cast<std::ptrdiff_t>(line_unit);
constexpr std::array<Product, 3> three_times{
    {{-one_time, -one_time}, {0, 0}, {one_time, one_time}}};

} // namespace

arma::fmat Table::design(std::size_t channel, std::span<const Term> terms) const {
    constexpr std::array factors{0.5F, 1.0F, 0.5F};
    const std::size_t rows = weights.n_rows;
    arma::fmat columns(rows, terms.size() + 1, arma::fill::none);
    columns.head_rows(line_unit).zeros();
    columns.tail_rows(line_unit).zeros();
    for (std::size_t index = 0; index < terms.size(); ++index) {
        line_kernels().sum_products(
            {three_times.data(), factors.data(), factors.size()},
            &features.at(line_unit, terms[index].feature), &views.at(line_unit, terms[index].view),
            &weights.at(line_unit, channel), rows - 2 * line_unit, &columns.at(line_unit, index));
    }
    columns.col(terms.size()) = changes.col(channel);
    return columns;
}

arma::fvec Table::spread_back(std::size_t channel, const arma::fvec& residual) const {
    const arma::fvec weighted = residual % weights.col(channel);
    return weighted + 0.5F * (arma::shift(weighted, one_time) + arma::shift(weighted, -one_time));
}

std::vector<std::size_t> strip_places(const Layout& layout, std::size_t row, std::size_t rows) {
    std::vector<std::size_t> places;
    const std::size_t lines = layout.planes.lines() / rows;
    for (std::size_t line = row * lines; line < (row + 1) * lines; ++line) {
        for (std::size_t along = 0; along < layout.planes.padded_line(); along += line_unit) {
            const std::size_t place = layout.planes.line_start(line) + along;
            if (!layout.active.rows(place, place + line_unit - 1).is_zero()) {
                places.push_back(place);
            }
        }
    }
    return places;
}

void fill_tables(const Layout& layout, const Terms& terms, std::span<const Stored<float>> control,
                 std::span<Table> tables, std::size_t threads) {
    const std::size_t times = control.size() - 1;
    std::map<const Member*, std::vector<std::pair<Table*, std::size_t>>> strips_of;
    for (Table& table : tables) {
        const std::size_t rows = table.strips.size() * times * line_unit;
        table.features.set_size(rows, terms.features.size());
        table.views.set_size(rows, terms.views.size());
        table.weights.set_size(rows, layout.planes.channels());
        table.changes.set_size(rows, layout.planes.channels());
        for (std::size_t strip = 0; strip < table.strips.size(); ++strip) {
            strips_of[table.strips[strip].member].emplace_back(&table, strip);
        }
    }
    const Sources features(layout, terms.features);
    const Sources views(layout, terms.views);
    parallel_for(threads, threads, [&](std::size_t thread) {
        const NoDenormals fast;
        arma::fmat of_control;
        arma::fmat of_increment;
        for (std::size_t time = thread; time < times; time += threads) {
            for (const auto& [member, strips] : strips_of) {
                const arma::fmat increment = layout.increment(*member, time + 1);
                features.make(*control[time + 1]() +
                                  layout.as_control_change(increment, member->unit / 2),
                              true, of_control);
                views.make(increment, false, of_increment);
                // Every time counts alike, however much the increment has grown.
                const float size = std::sqrt(arma::dot(increment, increment) /
                                             static_cast<float>(layout.planes.places.size()));
                const float weight = time == 0 || time + 1 == times || size == 0 ? 0 : 1 / size;
                for (const auto& [table, strip] : strips) {
                    const std::size_t place = table->strips[strip].place;
                    const std::size_t row = (strip * times + time) * line_unit;
                    for (std::size_t index = 0; index < terms.features.size(); ++index) {
                        features.read(index, of_control, place, line_unit,
                                      &table->features.at(row, index));
                    }
                    for (std::size_t index = 0; index < terms.views.size(); ++index) {
                        views.read(index, of_increment, place, line_unit,
                                   &table->views.at(row, index));
                    }
                    table->changes.rows(row, row + line_unit - 1) =
                        increment.rows(place, place + line_unit - 1);
                    table->weights.rows(row, row + line_unit - 1) =
                        weight * layout.active.rows(place, place + line_unit - 1);
                }
            }
        }
    });
    for (Table& table : tables) {
        const arma::fmat values = std::move(table.changes);
        table.changes =
            (arma::shift(values, -one_time) - arma::shift(values, one_time)) % table.weights;
    }
}

} // namespace wingbeat::internal
