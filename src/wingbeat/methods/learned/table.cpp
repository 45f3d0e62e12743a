#include "wingbeat/methods/learned/table.hpp"

#include "wingbeat/support/denormals.hpp"
#include "wingbeat/support/parallel.hpp"

namespace wingbeat::internal {
namespace {

/// Visits each strip of one lesson, with its table and its first row in a block.
template <class Visit>
void for_strips_of(std::size_t lesson, std::span<Table> tables, Visit visit) {
    for (Table& table : tables) {
        for (std::size_t strip = 0; strip < table.strips.size(); ++strip) {
            if (table.strips[strip].lesson == lesson) {
                visit(table, table.strips[strip].place, strip * line_unit);
            }
        }
    }
}

} // namespace

Rule::Rule(std::size_t legs, const Tuning& tuning) : mean{1} {
    const std::size_t reach = std::clamp<std::size_t>(
        legs / tuning.legs_per_reach, 1, tuning.uses(Part::wide_rule) ? tuning.widest_reach : 1);
    while (mean.n_elem < 2 * reach + 1) { // The recursion of Cox and de Boor.
        const arma::fvec here = arma::join_cols(mean, arma::fvec{0});
        const arma::fvec before = arma::shift(here, 1);
        const auto degree = static_cast<float>(here.n_elem);
        const arma::fvec places = arma::regspace<arma::fvec>(1, degree);
        mean = (places % here + arma::reverse(places) % before) / degree;
        change = before - here;
    }
    stride = reach > 1 ? 2 : 1; // Wide bumps overlap, and their equations repeat each other.
    bumps = (legs - mean.n_elem) / stride + 1;
}

arma::fmat Table::design(std::size_t channel, std::span<const Term> terms) const {
    std::vector<Product> times(rule.mean.n_elem);
    for (std::size_t time = 0; time < times.size(); ++time) {
        times[time].a = times[time].b = static_cast<std::ptrdiff_t>(time * width());
    }
    arma::fmat columns(weights.n_rows, terms.size() + 1, arma::fill::none);
    for (std::size_t index = 0; index < terms.size(); ++index) {
        for (std::size_t row = 0; row < weights.n_rows; row += width()) {
            line_kernels().sum_products({times.data(), rule.mean.memptr(), times.size()},
                                        &features.at(rule.stride * row, terms[index].feature),
                                        &views.at(rule.stride * row, terms[index].view),
                                        &weights.at(row, channel), width(),
                                        &columns.at(row, index));
        }
    }
    columns.col(terms.size()) = changes.col(channel);
    return columns;
}

arma::fvec Table::spread_back(std::size_t channel, const arma::fvec& residual) const {
    const arma::fmat weighted = arma::reshape(residual % weights.col(channel), width(), rule.bumps);
    arma::fmat wanted(width(), views.n_rows / width());
    for (std::size_t bump = 0; bump < rule.bumps; ++bump) {
        wanted.cols(bump * rule.stride, bump * rule.stride + rule.mean.n_elem - 1) +=
            weighted.col(bump) * rule.mean.t();
    }
    return arma::vectorise(wanted);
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
                 std::span<const Lesson> lessons, std::span<Table> tables, std::size_t threads) {
    const std::size_t times = control.size() - 1;
    for (Table& table : tables) {
        table.features.set_size(times * table.width(), terms.features.size());
        table.views.set_size(times * table.width(), terms.views.size());
    }
    const Sources features(layout, terms.features);
    const Sources views(layout, terms.views);
    parallel_for(threads, threads, [&](std::size_t thread) {
        const NoDenormals fast;
        arma::fmat of_control;
        arma::fmat of_increment;
        for (std::size_t time = thread; time < times; time += threads) {
            for (std::size_t lesson = 0; lesson < lessons.size(); ++lesson) {
                const Member& member = *lessons[lesson].member;
                const arma::fmat increment = layout.increment(member, time + 1);
                features.make(*control[time + 1]() +
                                  layout.as_control_change(increment, member.unit / 2),
                              true, of_control);
                views.make(increment, false, of_increment);
                for_strips_of(
                    lesson, tables, [&](Table& table, std::size_t place, std::size_t row) {
                        row += time * table.width();
                        for (std::size_t index = 0; index < terms.features.size(); ++index) {
                            features.read(index, of_control, place, line_unit,
                                          &table.features.at(row, index));
                        }
                        for (std::size_t index = 0; index < terms.views.size(); ++index) {
                            views.read(index, of_increment, place, line_unit,
                                       &table.views.at(row, index));
                        }
                    });
            }
        }
    });
    fill_changes(layout, lessons, tables);
}

void fill_changes(const Layout& layout, std::span<const Lesson> lessons, std::span<Table> tables) {
    for (Table& table : tables) {
        table.weights.set_size(table.rule.bumps * table.width(), layout.planes.channels());
        table.changes.set_size(arma::size(table.weights));
    }
    for (std::size_t lesson = 0; lesson < lessons.size(); ++lesson) {
        for (std::size_t bump = 0; bump < lessons[lesson].changes.size(); ++bump) {
            const auto change = lessons[lesson].changes[bump]();
            const float weight = lessons[lesson].weights[bump];
            for_strips_of(lesson, tables, [&](Table& table, std::size_t place, std::size_t row) {
                row += bump * table.width();
                table.weights.rows(row, row + line_unit - 1) =
                    weight * layout.active.rows(place, place + line_unit - 1);
                table.changes.rows(row, row + line_unit - 1) =
                    weight * change->rows(place, place + line_unit - 1);
            });
        }
    }
}

} // namespace wingbeat::internal
