#include "cli/plot/field_panel.hpp"

#include "cli/plot/raster.hpp"
#include "cli/text.hpp"
#include "fields/quantities.hpp"
#include "fields/units.hpp"
#include "wingbeat/support/aligned.hpp"

namespace wingbeat::cli {
namespace {

/// Height over width, where both axes measure distance alike. Else 0.
double true_shape(const Section& section, const Raster& raster) {
    const auto span = [&](std::size_t axis) { return raster.end(axis) - raster.corner[axis]; };
    const bool map = section.x.kind == Axis::longitude && section.y.kind == Axis::latitude;
    const bool plane = section.x.units == section.y.units && section.y.kind != Axis::level;
    const double narrowing = map ? std::cos((raster.corner[1] + span(1) / 2) * degree) : 1;
    return map || plane ? std::clamp(span(1) / (span(0) * narrowing), 0.1, 10.0) : 0;
}

class Painter {
  public:
    Painter(const State& whole, const FieldPanel& shown)
        : whole_(whole), state_(whole.data()), shown_(shown) {
        const Weight share = [&](std::size_t entry) {
            return std::fmax(shown.weight(entry) * std::pow(shown.increment[entry], 2), 0);
        };
        const Weight inside = [&](std::size_t entry) { return shown.region[entry] > 0; };
        section_ = largest_section(state_, share);
        region_ = shown.region.empty() ? Section() : largest_section(state_, inside);
        // A global map is cut on the far side from the region, or else from the increment.
        const Section& central = shown.region.empty() ? section_ : region_;
        double towards_greenwich = 0;
        for (arma::uword point = 0; point < central.entries.n_elem; ++point) {
            towards_greenwich += (shown.region.empty() ? share : inside)(central.entries[point]) *
                                 std::cos(central.x.places[point] * degree);
        }
        west_ = towards_greenwich > 0 ? -180 : 0;
    }

    Panel panel() {
        const arma::mat values = values_in(section_, shown_.increment);
        const double peak = arma::abs(values).max() > 0 ? arma::abs(values).max() : 1;
        const Variable& variable = *section_.variable;
        const std::string quantity = as_string(
            with_units(variable.dimensions.empty() ? "increment" : variable.name, variable.units));
        const std::string plot = section_.y.places.is_empty() ? line(values, quantity, peak)
                                                              : map(values, quantity, peak);
        return {frame_, shown_.title + variable.name + section_.place,
                fmt::format("{}set xlabel {}.\"\\n\".{}\n{}", data_,
                            as_string(with_units(section_.x.label, section_.x.units)),
                            as_string(joined(legend_, "; ")), plot)};
    }

  private:
    /// NaN where the state has no value.
    [[nodiscard]] arma::mat values_in(const Section& section, std::span<const double> all) const {
        return arma::conv_to<arma::mat>::from(section.entries).transform([&](double place) {
            const auto entry = static_cast<std::size_t>(place);
            return std::isnan(state_.values[entry]) ? NAN : all[entry];
        });
    }

    [[nodiscard]] Raster pixels(Section section, const arma::mat& values) const {
        arma::mat& east = section.x.places;
        const arma::mat moved = east_from(west_, east);
        if (section.x.kind == Axis::longitude && east.max() - east.min() > 300 &&
            moved.max() - moved.min() < 1.02 * (east.max() - east.min())) {
            east = moved;
        }
        return raster_of(std::move(section), values);
    }

    /// Each line of `strokes` is "x y dx dy".
    void overlay(const char* name, const std::string& strokes, const char* style,
                 const std::string& meaning) {
        if (!strokes.empty()) {
            data_ += fmt::format("${} << END\n{}END\n", name, strokes);
            overlays_ += fmt::format(", ${} with vectors {}", name, style);
            legend_.emplace_back(trimmed(meaning));
        }
    }

    void outline_region(double peak) {
        if (region_.x.label != section_.x.label || region_.y.label != section_.y.label) {
            return;
        }
        arma::mat inside(arma::size(region_.entries));
        std::ranges::transform(region_.entries, inside.begin(),
                               [&](arma::uword entry) { return shown_.region[entry] > 0; });
        std::string strokes;
        if (region_.y.places.is_empty()) {
            const arma::mat& x = region_.x.places;
            for (const arma::uword at : arma::uvec(arma::find(arma::diff(inside)))) {
                strokes += fmt::format("{} {} 0 {}\n", (x[at] + x[at + 1]) / 2, -peak, 2 * peak);
            }
        } else {
            strokes = contour_of(pixels(region_, inside), 0.5);
        }
        overlay("region", strokes, "nohead lw 2 lc rgb '#009E73'", "green: the target region");
    }

    void draw_contours() {
        const Raster field = smoothed(pixels(section_, values_in(section_, shown_.flow)), {4, 4});
        const double range = field.pixels.max() - field.pixels.min();
        if (!(range > 1e-9 * arma::abs(field.pixels).max())) {
            return;
        }
        const double power = std::pow(10, std::floor(std::log10(range / 4)));
        const double step = power * (range > 20 * power ? 5 : range > 9 * power ? 2 : 1);
        std::string strokes;
        for (int line = 1; line < range / step + 1; ++line) {
            strokes += contour_of(field, step * (std::floor(field.pixels.min() / step) + line));
        }
        overlay("flow", strokes, "nohead lw 0.7 lc rgb '#606060'",
                fmt::format("lines: {} itself, every {:g} {}", section_.variable->name, step,
                            section_.variable->units));
    }

    /// The map of a wind at this level. It has no variable if the state has none.
    [[nodiscard]] Section wind(const char* symbol) const try {
        Remarks ignored;
        const auto index =
            index_of(state_.names(), holders_of(whole_, symbol, ignored).at(0).variable);
        return index ? section_near(state_, *index, section_.level) : Section();
    } catch (const std::logic_error&) {
        return {};
    }

    /// Each points along its compass direction. Winds on a curved grid may follow that grid.
    bool draw_arrows(double shape) {
        const Section east = wind("u");
        const Section north = wind("v");
        for (const Section* each : {&east, &north, static_cast<const Section*>(&section_)}) {
            if (each->y.kind != Axis::latitude || each->x.kind != Axis::longitude ||
                each->variable->coordinate(Axis::latitude)->about.shape.size() > 1) {
                return false;
            }
        }
        const double across = 30 * std::min(1.0, 0.7 / shape);
        const arma::uvec2 spacing{static_cast<arma::uword>(520 / across),
                                  static_cast<arma::uword>(360 / (across * shape))};
        const Raster u = smoothed(pixels(east, values_in(east, shown_.flow)), spacing);
        const Raster v = smoothed(pixels(north, values_in(north, shown_.flow)), spacing);
        const arma::mat speed = arma::hypot(u.pixels, v.pixels);
        const double fastest = speed.max();
        std::string strokes;
        for (const arma::uword point : arma::uvec(arma::find(speed > 0.05 * fastest))) {
            const arma::uvec at = arma::ind2sub(arma::size(speed), point);
            const double dx = 1.5 * u.pixels[point] / fastest;
            const double dy = 1.5 * v.pixels[point] / fastest;
            strokes += fmt::format(
                "{:.9g} {:.9g} {:.4g} {:.4g}\n", u.place(0, static_cast<double>(at[0]) - dx / 2),
                u.place(1, static_cast<double>(at[1]) - dy / 2), dx * u.step[0], dy * u.step[1]);
        }
        overlay("flow", strokes, "size screen 0.003,25 fixed lw 0.7 lc rgb '#404040'",
                fmt::format("arrows: the flow{}, up to {:.2g} {}",
                            east.place == section_.place ? "" : east.place, fastest,
                            east.variable->units));
        return true;
    }

    /// Of neighbours on a long line only the largest is drawn, so that no narrow peak is lost.
    std::string line(const arma::mat& values, const std::string& quantity, double peak) {
        constexpr std::size_t most_points = 4000;
        const arma::uvec order = arma::stable_sort_index(section_.x.places);
        const std::size_t step = internal::ceil_div(order.n_elem, most_points);
        data_ += "$line << END\n";
        for (arma::uword first = 0; first < order.n_elem; first += step) {
            const arma::uvec near = order.subvec(first, std::min(first + step, order.n_elem) - 1);
            const arma::uword point = near(arma::abs(values(near)).index_max());
            data_ += fmt::format("{} {:.4g}\n", section_.x.places(point), values(point));
        }
        data_ += "END\n";
        outline_region(1.1 * peak);
        return fmt::format("set ylabel {0}\nset yrange [-{1}:{1}]\nset {2}\nset xzeroaxis\n"
                           "plot $line with linespoints lw 2 pt 7 ps {3} lc rgb '#0072B2'{4}\n",
                           quantity, 1.1 * peak,
                           order.n_elem > 1 ? "autoscale xfix" : "xrange [-1:1]",
                           order.n_elem > 100 ? 0 : 0.7, overlays_);
    }

    std::string map(const arma::mat& values, const std::string& quantity, double peak) {
        const Raster raster = pixels(section_, values);
        const double shape = true_shape(section_, raster);
        frame_.height =
            shape > 0 ? std::clamp(shape * panel_width, 120.0, frame_.height) : frame_.height;
        if (!draw_arrows(shape)) {
            draw_contours();
        }
        outline_region(peak);
        const arma::vec2 low = raster.corner;
        const arma::vec2 high{raster.end(0), raster.end(1)};
        const bool down = section_.y.downward;
        return fmt::format("set xrange [{}:{}]\nset yrange [{}:{}]\nset size ratio {}\n", low[0],
                           high[0], (down ? high : low)[1], (down ? low : high)[1], shape) +
               fmt::format(R"(set ylabel {0}
set cblabel {1}
set cbrange [-{2}:{2}]
set format cb '%.3g'
set palette defined (-1 '#053061', -0.5 '#4393C3', 0 '#F7F7F7', 0.5 '#D6604D', 1 '#67001F')
set object rectangle from graph 0, 0 to graph 1, 1 behind fc rgb '#B0B0B0' fs solid noborder
plot '-' binary array=({3},{4}) format='%double' origin=({5},{6}) dx={7} dy={8} with image{9}
)",
                           as_string(with_units(section_.y.label, section_.y.units)), quantity,
                           peak, raster.pixels.n_rows, raster.pixels.n_cols, raster.place(0, 0),
                           raster.place(1, 0), raster.step[0], raster.step[1], overlays_) +
               std::string(reinterpret_cast<const char*>(raster.pixels.memptr()),
                           raster.pixels.n_elem * sizeof(double)) +
               '\n';
    }

    const State& whole_;
    const Dataset& state_;
    const FieldPanel& shown_;
    Frame frame_ = shown_.frame;
    Section section_, region_;
    double west_ = 0;
    std::string data_, overlays_;
    Names legend_;
};

} // namespace

std::string as_string(std::string text) {
    std::erase_if(text, [](unsigned char letter) {
        return letter == '\'' || letter == '`' || std::iscntrl(letter) != 0;
    });
    return '\'' + as_utf8(text) + '\'';
}

Panel field_panel(const State& state, const FieldPanel& shown) {
    return Painter(state, shown).panel();
}

} // namespace wingbeat::cli
