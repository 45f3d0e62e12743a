#include "cli/plot/plot.hpp"

#include "wingbeat/support/aligned.hpp"

#include <array>
#include <csignal>

namespace wingbeat::cli {
namespace {

constexpr std::array<double, 2> columns{85, 785};

std::string terminal_for(const Path& path, double height) {
    const Path kind = path.extension();
    require(kind == ".png" || kind == ".svg" || kind == ".pdf",
            "--plot draws .png, .svg or .pdf, not '{}'", path.string());
    const double per_unit = kind == ".pdf" ? 100 : 1;
    const char* name = kind == ".png"   ? "pngcairo"
                       : kind == ".svg" ? "svg background 'white'"
                                        : "pdfcairo";
    return fmt::format("set encoding utf8\nset terminal {} noenhanced font 'sans,11' size {},{}\n",
                       name, picture_width / per_unit, std::round(height) / per_unit);
}

/// The file's name goes through the environment, where no character is special.
bool run_gnuplot(const std::string& script, const Path& output) {
    setenv("WINGBEAT_PLOT", output.c_str(), 1);
    const auto before = std::signal(SIGPIPE, SIG_IGN);
    // NOLINTNEXTLINE(bugprone-command-processor): the command holds no text of the user's.
    std::FILE* pipe = popen("gnuplot >\"$WINGBEAT_PLOT\"", "w");
    const bool sent =
        pipe != nullptr && std::fwrite(script.data(), 1, script.size(), pipe) == script.size();
    const bool ended_well = pipe != nullptr && pclose(pipe) == 0;
    std::signal(SIGPIPE, before);
    return sent && ended_well;
}

/// One of the two lower panels, which have the same scale.
Panel lower_panel(const Result& result, double left, const char* title, const std::string& rows,
                  const std::string& plot) {
    const double top =
        1.15 * std::fmax(arma::join_cols(result.growth, result.predicted).max(), 1e-9);
    const std::string axis = fmt::format(
        "set ylabel 'final over initial norm'\nset yrange [0:{}]\nset grid ytics\n", top);
    return {{left, 65, 175}, title, rows + "END\n" + axis + plot};
}

Panel cost_panel(const Result& result) {
    std::string rows = "$cost << END\n";
    for (arma::uword run = 0; run < result.growth_by_run.n_elem; ++run) {
        if (result.growth_by_run(run) > 0 || run + 1 == result.growth_by_run.n_elem) {
            rows += fmt::format("{} {}\n", run + 1, result.growth_by_run(run));
        }
    }
    constexpr const char* plot = R"(set xlabel 'forecasts spent'
set xrange [0:{}.5]
set xtics {}
plot $cost with steps lw 2 lc rgb '#0072B2', '' pt 7 ps {} lc rgb '#0072B2'
)";
    const std::size_t runs = result.model_runs;
    return lower_panel(result, columns[0], "Best growth so far", rows,
                       fmt::format(plot, runs, runs < 8 ? "1" : "autofreq", runs < 40 ? 0.7 : 0));
}

Panel spectrum_panel(const Result& result) {
    std::string rows = "$spectrum << END\n";
    for (arma::uword index = 0; index < result.growth.n_elem; ++index) {
        rows += fmt::format("{} {} {}\n", index + 1, result.growth(index), result.predicted(index));
    }
    const char* predictions = ", '' using 1:3 pt 6 ps 2 lw 2 lc rgb '#D55E00' title 'predicted'";
    constexpr const char* plot = R"(set xlabel 'perturbation'
set xrange [0.5:{}.5]
set xtics {}
set key at graph 1, 1 left top Left reverse samplen 1
plot $spectrum using 1:2 pt 7 lc rgb '#0072B2' title 'measured'{}
)";
    const std::size_t count = result.growth.n_elem;
    return lower_panel(result, columns[1], "Growth of each perturbation", rows,
                       fmt::format(plot, count, internal::ceil_div(count, 10),
                                   arma::any(result.predicted >= 0) ? predictions : ""));
}

double or_one(const arma::vec& factors, std::size_t entry) {
    return factors.is_empty() ? 1 : factors[entry];
}

} // namespace

void check_plot(const Path& path) {
    require(run_gnuplot(terminal_for(path, 100), "/dev/null"),
            "--plot needs gnuplot, with its cairo terminals");
}

void draw(const Path& path, const std::vector<Panel>& panels) {
    double height = 0;
    for (const Panel& panel : panels) {
        height = std::max(height, panel.frame.bottom + panel.frame.height + 50);
    }
    std::string script = terminal_for(path, height) + "set multiplot\n";
    for (const auto& [frame, title, plot] : panels) {
        script += fmt::format(
            "reset\nset margins at screen {}, at screen {}, at screen {}, at screen {}\n"
            "set title {}\nset tics out nomirror\nunset key\n{}",
            frame.left / picture_width, (frame.left + panel_width) / picture_width,
            frame.bottom / height, (frame.bottom + frame.height) / height, as_string(title), plot);
    }
    write_whole(path, [&](const Path& part) {
        if (!run_gnuplot(script + "unset multiplot\n", part)) {
            throw std::runtime_error("gnuplot could not draw " + path.string());
        }
    });
}

std::vector<Panel> before_and_after(const State& state, const Norm& norm, const Result& result,
                                    const std::string& title, double below) {
    const Weight at_start = [&](std::size_t entry) {
        const double error = norm.error.is_empty() ? 0 : norm.error[entry];
        return error > 0 ? 1 / (error * error) : or_one(norm.weights, entry);
    };
    const Weight at_end = [&](std::size_t entry) {
        return or_one(norm.weights, entry) * or_one(norm.target, entry);
    };
    const auto first = [](const arma::mat& all) { return std::span(all.memptr(), all.n_rows); };
    const auto region = first(norm.target);
    const Frame left{columns[0], below + 85, 400}, right{columns[1], below + 85, 400};
    return {field_panel(state, {left, title, first(result.perturbations), at_start,
                                state.data().values, region}),
            field_panel(state, {right, "What it grows into: ", first(result.evolved), at_end,
                                first(result.control), region})};
}

void plot(const Path& path, const Result& result, const State& state, const Norm& norm) {
    std::vector<Panel> panels =
        before_and_after(state, norm, result, "The leading perturbation: ", 290);
    panels.insert(panels.end(), {cost_panel(result), spectrum_panel(result)});
    draw(path, panels);
}

} // namespace wingbeat::cli
