#include "wingbeat/methods/learned/table.hpp"

#include "wingbeat/support/denormals.hpp"
#include "wingbeat/support/parallel.hpp"

namespace wingbeat::internal {
namespace {

constexpr auto one_time = static_cast<std::ptrdiff_t>(line_unit);
constexpr std::array<Product, 3> three_times{
    {{-one_time, -one_time}, {0, 0}, {one_time, one_time}}};

/// Reads all views of one kind from the sheets of one time.
class Readers {
  public:
    Readers(const Layout& layout, const std::vector<View>& views)
        : sheets(layout.planes, layout.waves, views) {
        for (const View& view : views) {
            readers_.push_back(sheets.reader(view));
        }
    }

    void fill(const arma::fmat& made, std::size_t place, arma::fmat& columns,
              std::size_t row) const {
        for (std::size_t view = 0; view < readers_.size(); ++view) {
            sheets.read(readers_[view], made, place, line_unit, &columns.at(row, view));
        }
    }

    Sheets sheets;

  private:
    std::vector<Sheets::Reader> readers_;
};

/// `changes` holds the increments so far, and `weights` the weight of each.
void take_differences(Table& table) {
    const arma::fmat values = std::move(table.changes);
    table.changes =
        (arma::shift(values, -one_time) - arma::shift(values, one_time)) % table.weights;
}

} // namespace

arma::fmat Table::design(std::size_t channel, std::span<const Term> terms, float rule) const {
    const std::array<float, 3> factors{rule, 2 - 2 * rule, rule};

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
    return weighted +
           trapezoidal_rule * (arma::shift(weighted, one_time) + arma::shift(weighted, -one_time));
}

std::vector<std::size_t> strip_places(const Planes& planes, std::size_t row, std::size_t rows) {
    std::vector<std::size_t> places;
    const std::size_t lines = planes.lines() / rows;
    for (std::size_t line = row * lines; line < (row + 1) * lines; ++line) {
        for (std::size_t along = 0; along < planes.padded_line(); along += line_unit) {
            const std::size_t place = planes.line_start(line) + along;
            if (!planes.active.rows(place, place + line_unit - 1).is_zero()) {
                places.push_back(place);
            }
        }
    }
    return places;
}

void fill_tables(const Layout& layout, const Dictionary& dictionary,
                 std::span<const Member> members, std::span<Table> tables, std::size_t threads) {
    const std::size_t times = layout.legs();
    const Planes& planes = layout.planes;
    for (Table& table : tables) {
        const std::size_t rows = table.strips.size() * times * line_unit;
        table.features.set_size(rows, dictionary.features.size());
        table.views.set_size(rows, dictionary.views.size());
        table.weights.set_size(rows, planes.channels());
        table.changes.set_size(rows, planes.channels());
    }
    const Readers features(layout, dictionary.features);
    const Readers views(layout, dictionary.views);
    parallel_for(times, threads, [&](std::size_t time) {
        const NoDenormals fast;
        const arma::fmat control = layout.control(time + 1);
        arma::fmat of_control;
        arma::fmat of_increment;
        for (std::size_t member = 0; member < members.size(); ++member) {
            const arma::fmat increment = layout.increment(members[member], time + 1);
            features.sheets.make(control +
                                     layout.as_control_change(increment, members[member].unit / 2),
                                 true, of_control);
            views.sheets.make(increment, false, of_increment);
            // Every time counts alike, however much the increment has grown.
            const float size =
                arma::norm(increment, "fro") / std::sqrt(static_cast<float>(planes.entries()));
            const float weight = time == 0 || time + 1 == times || size == 0 ? 0 : 1 / size;
            for (Table& table : tables) {
                for (std::size_t strip = 0; strip < table.strips.size(); ++strip) {
                    if (const auto [place, owner] = table.strips[strip]; owner == member) {
                        const std::size_t row = (strip * times + time) * line_unit;
                        features.fill(of_control, place, table.features, row);
                        views.fill(of_increment, place, table.views, row);
                        table.changes.rows(row, row + line_unit - 1) =
                            increment.rows(place, place + line_unit - 1);
                        table.weights.rows(row, row + line_unit - 1) =
                            weight * planes.active.rows(place, place + line_unit - 1);
                    }
                }
            }
        }
    });
    std::ranges::for_each(tables, take_differences);
}

} // namespace wingbeat::internal
