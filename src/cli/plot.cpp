#include "cli/plot.hpp"

#include "wingbeat/support/aligned.hpp"
#include "wingbeat/support/require.hpp"

#include <csignal>
#include <fmt/format.h>

namespace wingbeat::cli {
namespace {

constexpr std::size_t most_pixels = 360;

std::string terminal_for(const io::Path& path) {
    const io::Path kind = path.extension();
    internal::require(kind == ".png" || kind == ".svg" || kind == ".pdf",
                      "--plot draws .png, .svg or .pdf, not '{}'", path.string());
    return fmt::format("set terminal {} noenhanced font 'sans,11'\n",
                       kind == ".png"   ? "pngcairo size 1200,480"
                       : kind == ".svg" ? "svg size 1200,480 background 'white'"
                                        : "pdfcairo size 12,4.8");
}

/// The file's name goes through the environment, where no character is special.
bool run_gnuplot(const std::string& script, const io::Path& output) {
    setenv("WINGBEAT_PLOT", output.c_str(), 1);
    const auto before = std::signal(SIGPIPE, SIG_IGN);
    std::FILE* pipe = popen("gnuplot >\"$WINGBEAT_PLOT\"", "w");
    const bool sent = pipe != nullptr && std::fputs(script.c_str(), pipe) >= 0;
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

std::string spectrum(const Result& result) {
    std::string script = "$spectrum << END\n";
    for (arma::uword index = 0; index < result.growth.n_elem; ++index) {
        script += fmt::format("{} {} {}\n", index + 1, result.growth(index),
                              result.singular_values(index));
    }
    return script +
           fmt::format(R"(END
set size 0.36, 1
set title 'Growth over the window'
set xlabel 'perturbation'
set ylabel 'final over initial norm'
set xrange [0.5:{}.5]
set yrange [0:{}]
set xtics {}
set key bottom center box width 1 height 0.5
plot $spectrum using 1:3 pt 6 ps 2 lw 2 lc rgb '#D55E00' title 'predicted', \
     $spectrum using 1:2 pt 7 lc rgb '#0072B2' title 'measured'
set origin 0.36, 0
set size 0.62, 1
set xtics autofreq
set autoscale
unset key
)",
                       result.growth.n_elem,
                       1.15 * std::max({result.growth.max(), result.singular_values.max(), 1e-9}),
                       internal::ceil_div(result.growth.n_elem, 10));
}

/// The line or plane of the last two long axes that holds the entry `peak`.
std::string pattern(const io::Dataset& data, const double* values, std::size_t peak) {
    std::size_t index = 0;
    while (index + 1 < data.variables.size() && data.offset_of(index + 1) <= peak) {
        ++index;
    }
    const io::Variable& variable = data.variables[index];
    io::Shape lengths{1, 1};
    io::Names labels{"", "index"};
    for (std::size_t axis = 0; axis < variable.shape.size(); ++axis) {
        if (variable.shape[axis] > 1) {
            lengths = {lengths[1], variable.shape[axis]};
            labels = {labels[1], variable.dimensions.empty()
                                     ? fmt::format("axis {}", axis)
                                     : variable.dimensions[axis] + " (index)"};
        }
    }
    const std::size_t rows = lengths[0];
    const std::size_t columns = lengths[1];
    const double* plane = values + peak - (peak - data.offset_of(index)) % (rows * columns);

    // Where points share a pixel, the largest shows, so that no narrow peak is lost.
    const std::size_t step =
        internal::ceil_div(std::max(rows, columns), rows == 1 ? 10 * most_pixels : most_pixels);
    const std::size_t row_step = rows < 2 * step ? 1 : step;
    const std::size_t column_step = columns < 2 * step ? 1 : step;
    arma::mat shown(internal::ceil_div(rows, row_step), internal::ceil_div(columns, column_step));
    for (std::size_t point = 0; point < rows * columns; ++point) {
        double& pixel = shown(point / columns / row_step, point % columns / column_step);
        pixel = std::abs(plane[point]) > std::abs(pixel) ? plane[point] : pixel;
    }
    std::string script = "$pattern << END\n";
    shown.each_row([&](const arma::rowvec& row) {
        script += fmt::format("{:.4g}\n", fmt::join(row, rows == 1 ? "\n" : " "));
    });
    const std::string unit =
        as_string("increment" + (variable.units.empty() ? "" : " in " + variable.units));
    script += fmt::format(
        "END\nset title {}\nset xlabel {}\nset autoscale xfix\n",
        as_string("The leading perturbation, through its peak at " + data.place_of(peak)),
        as_string(labels[1]));
    if (rows == 1) {
        return script + fmt::format("set ylabel {}\nplot $pattern using ($0 * {}):1 with lines lw "
                                    "2 lc rgb '#0072B2'\n",
                                    unit, column_step);
    }
    return script + fmt::format(R"(set ylabel {0}
set cblabel {1}
set autoscale yfix
set cbrange [-{2}:{2}]
set palette defined (-1 '#2166AC', 0 '#F7F7F7', 1 '#B2182B')
plot $pattern matrix using ($1 * {3}):($2 * {4}):3 with image
)",
                                as_string(labels[0]), unit, arma::abs(shown).max(), column_step,
                                row_step);
}

} // namespace

void check_plot(const io::Path& path) {
    internal::require(run_gnuplot(terminal_for(path), "/dev/null"),
                      "--plot needs gnuplot, with its cairo terminals");
}

void plot(const io::Path& path, const Result& result, const io::StateFile& state,
          const arma::vec& weights) {
    arma::vec shares = arma::square(result.perturbations.col(0));
    if (!weights.is_empty()) {
        shares %= weights;
    }
    const std::string script =
        terminal_for(path) + "set multiplot\n" + spectrum(result) +
        pattern(state.data(), result.perturbations.memptr(), shares.index_max()) +
        "unset multiplot\n";
    io::write_whole(path, [&](const io::Path& part) {
        if (!run_gnuplot(script, part)) {
            throw std::runtime_error("gnuplot could not draw " + path.string());
        }
    });
}

} // namespace wingbeat::cli
