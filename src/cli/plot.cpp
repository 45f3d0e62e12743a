#include "cli/plot.hpp"

#include "cli/plot_section.hpp"
#include "wingbeat/support/aligned.hpp"
#include "wingbeat/support/require.hpp"

#include <csignal>
#include <fmt/format.h>

namespace wingbeat::cli {
namespace {

constexpr std::size_t most_on_a_line = 4000;

std::string terminal_for(const io::Path& path) {
    const io::Path kind = path.extension();
    internal::require(kind == ".png" || kind == ".svg" || kind == ".pdf",
                      "--plot draws .png, .svg or .pdf, not '{}'", path.string());
    return fmt::format("set encoding utf8\nset terminal {} noenhanced font 'sans,11'\n",
                       kind == ".png"   ? "pngcairo size 1400,800"
                       : kind == ".svg" ? "svg size 1400,800 background 'white'"
                                        : "pdfcairo size 14,8");
}

/// The file's name goes through the environment, where no character is special.
bool run_gnuplot(const std::string& script, const io::Path& output) {
    setenv("WINGBEAT_PLOT", output.c_str(), 1);
    const auto before = std::signal(SIGPIPE, SIG_IGN);
    std::FILE* pipe = popen("gnuplot >\"$WINGBEAT_PLOT\"", "w");
    const bool sent =
        pipe != nullptr && std::fwrite(script.data(), 1, script.size(), pipe) == script.size();
    const bool ended_well = pipe != nullptr && pclose(pipe) == 0;
    std::signal(SIGPIPE, before);
    return sent && ended_well;
}

std::string as_string(std::string text) {
    std::erase_if(text, [](char letter) {
        return letter == '\'' || letter == '`' ||
               std::iscntrl(static_cast<unsigned char>(letter)) != 0;
    });
    return '\'' + text + '\'';
}

/// Starts a panel in the left or right column. The upper row is the taller.
std::string panel(int column, bool upper, const std::string& title) {
    const double left = 0.075 + 0.495 * column;
    return fmt::format(R"(reset
set lmargin at screen {}
set rmargin at screen {}
set bmargin at screen {}
set tmargin at screen {}
set title {}
set tics out nomirror
unset key
)",
                       left, left + 0.325, upper ? 0.47 : 0.08, upper ? 0.94 : 0.32,
                       as_string(title));
}

/// Of neighbours on a long line only the largest is drawn, so that no narrow peak is lost.
std::string line_of(const Section& section, double peak) {
    const arma::uvec order = arma::stable_sort_index(section.x.places);
    const std::size_t step = internal::ceil_div(order.n_elem, most_on_a_line);
    std::string script = "$line << END\n";
    for (arma::uword first = 0; first < order.n_elem; first += step) {
        const arma::uvec near = order.subvec(first, std::min(first + step, order.n_elem) - 1);
        const arma::uword point = near(arma::abs(section.values(near)).index_max());
        script += fmt::format("{} {:.4g}\n", section.x.places(point), section.values(point));
    }
    return script + fmt::format(R"(END
set ylabel {0}
set yrange [-{1}:{1}]
set {2}
set xzeroaxis
plot $line with linespoints lw 2 pt 7 ps {3} lc rgb '#0072B2'
)",
                                as_string(section.quantity), 1.1 * peak,
                                order.n_elem > 1 ? "autoscale xfix" : "xrange [-1:1]",
                                order.n_elem > 100 ? 0 : 0.7);
}

std::string map_of(const Section& section, double peak) {
    const Raster raster = raster_of(section);
    const arma::vec2& near = raster.corner;
    const arma::vec2 far{near[0] + raster.step[0] * static_cast<double>(raster.pixels.n_rows),
                         near[1] + raster.step[1] * static_cast<double>(raster.pixels.n_cols)};
    const bool down = section.y.downward;
    const std::string bytes(reinterpret_cast<const char*>(raster.pixels.memptr()),
                            raster.pixels.n_elem * sizeof(double));
    return fmt::format("set xrange [{}:{}]\nset yrange [{}:{}]\n", near[0], far[0],
                       down ? far[1] : near[1], down ? near[1] : far[1]) +
           fmt::format(R"(set ylabel {0}
set cblabel {1}
set cbrange [-{2}:{2}]
set format cb '%.3g'
set palette defined (-1 '#053061', -0.5 '#4393C3', 0 '#F7F7F7', 0.5 '#D6604D', 1 '#67001F')
set object rectangle from graph 0, 0 to graph 1, 1 behind fc rgb '#B0B0B0' fs solid noborder
set grid front lc rgb '#B0B0B0'
plot '-' binary array=({3},{4}) format='%double' origin=({5},{6}) dx={7} dy={8} with image
)",
                       as_string(section.y.label), as_string(section.quantity), peak,
                       raster.pixels.n_rows, raster.pixels.n_cols, near[0] + raster.step[0] / 2,
                       near[1] + raster.step[1] / 2, raster.step[0], raster.step[1]) +
           bytes + '\n';
}

std::string field_panel(int column, const std::string& title, const Section& section) {
    const double largest = arma::abs(section.values).max();
    const double peak = largest > 0 ? largest : 1;
    return panel(column, true, title + section.place) +
           fmt::format("set xlabel {}\n", as_string(section.x.label)) +
           (section.y.places.is_empty() ? line_of(section, peak) : map_of(section, peak));
}

/// Both lower panels have this scale.
std::string growth_axis(const Result& result) {
    return fmt::format("set ylabel 'final over initial norm'\nset yrange [0:{}]\nset grid ytics\n",
                       1.15 * std::max({result.growth.max(), result.singular_values.max(), 1e-9}));
}

std::string cost_panel(const Result& result) {
    std::string script = "$cost << END\n";
    for (arma::uword run = 0; run < result.growth_by_run.n_elem; ++run) {
        if (result.growth_by_run(run) > 0 || run + 1 == result.growth_by_run.n_elem) {
            script += fmt::format("{} {}\n", run + 1, result.growth_by_run(run));
        }
    }
    return script + "END\n" +
           panel(0, false, fmt::format("Best growth so far, by {}", name_of(result.method))) +
           growth_axis(result) +
           fmt::format(R"(set xlabel 'forecasts spent'
set xrange [0:{}]
set xtics {}
plot $cost with steps lw 2 lc rgb '#0072B2'
)",
                       result.model_runs, result.model_runs < 8 ? "1" : "autofreq");
}

std::string spectrum_panel(const Result& result) {
    std::string script = "$spectrum << END\n";
    for (arma::uword index = 0; index < result.growth.n_elem; ++index) {
        script += fmt::format("{} {} {}\n", index + 1, result.growth(index),
                              result.singular_values(index));
    }
    return script + "END\n" + panel(1, false, "Growth of each perturbation") + growth_axis(result) +
           fmt::format(R"(set xlabel 'perturbation'
set xrange [0.5:{}.5]
set xtics {}
set key at graph 1, 1 left top Left reverse samplen 1
plot $spectrum using 1:3 pt 6 ps 2 lw 2 lc rgb '#D55E00' title 'predicted', \
     $spectrum using 1:2 pt 7 lc rgb '#0072B2' title 'measured'
)",
                       result.growth.n_elem, internal::ceil_div(result.growth.n_elem, 10));
}

double or_one(const arma::vec& factors, std::size_t entry) {
    return factors.is_empty() ? 1 : factors[entry];
}

} // namespace

void check_plot(const io::Path& path) {
    internal::require(run_gnuplot(terminal_for(path), "/dev/null"),
                      "--plot needs gnuplot, with its cairo terminals");
}

void plot(const io::Path& path, const Result& result, const io::Dataset& state, const Norm& norm) {
    const Section start =
        largest_section(state, result.perturbations.unsafe_col(0), [&](std::size_t entry) {
            const double error = norm.error.is_empty() ? 0 : norm.error[entry];
            return error > 0 ? 1 / (error * error) : or_one(norm.weights, entry);
        });
    const Section end =
        largest_section(state, result.evolved.unsafe_col(0), [&](std::size_t entry) {
            return or_one(norm.weights, entry) * or_one(norm.target, entry);
        });
    const std::string script = terminal_for(path) + "set multiplot\n" +
                               field_panel(0, "The leading perturbation: ", start) +
                               field_panel(1, "What it grows into: ", end) + cost_panel(result) +
                               spectrum_panel(result) + "unset multiplot\n";
    io::write_whole(path, [&](const io::Path& part) {
        if (!run_gnuplot(script, part)) {
            throw std::runtime_error("gnuplot could not draw " + path.string());
        }
    });
}

} // namespace wingbeat::cli
