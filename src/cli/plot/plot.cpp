#include "cli/plot/plot.hpp"

#include "wingbeat/support/aligned.hpp"
#include "wingbeat/support/require.hpp"

#include <csignal>
#include <fmt/format.h>

namespace wingbeat::cli {
namespace {

Frame frame_at(int column, bool upper) {
    const double left = 0.06 + 0.5 * column;
    return {left, left + 0.35, upper ? 0.48 : 0.08, upper ? 0.94 : 0.3};
}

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

/// Both lower panels have this scale.
std::string growth_axis(const Result& result) {
    return fmt::format("set ylabel 'final over initial norm'\nset yrange [0:{}]\nset grid ytics\n",
                       1.15 *
                           std::fmax(arma::join_cols(result.growth, result.predicted).max(), 1e-9));
}

std::string cost_panel(const Result& result) {
    std::string script = "$cost << END\n";
    for (arma::uword run = 0; run < result.growth_by_run.n_elem; ++run) {
        if (result.growth_by_run(run) > 0 || run + 1 == result.growth_by_run.n_elem) {
            script += fmt::format("{} {}\n", run + 1, result.growth_by_run(run));
        }
    }
    return script + "END\n" + panel(frame_at(0, false), "Best growth so far") +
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
        script +=
            fmt::format("{} {} {}\n", index + 1, result.growth(index), result.predicted(index));
    }
    return script + "END\n" + panel(frame_at(1, false), "Growth of each perturbation") +
           growth_axis(result) +
           fmt::format(R"(set xlabel 'perturbation'
set xrange [0.5:{}.5]
set xtics {}
set key at graph 1, 1 left top Left reverse samplen 1
plot $spectrum using 1:2 pt 7 lc rgb '#0072B2' title 'measured'{}
)",
                       result.growth.n_elem, internal::ceil_div(result.growth.n_elem, 10),
                       arma::any(result.predicted >= 0)
                           ? ", '' using 1:3 pt 6 ps 2 lw 2 lc rgb '#D55E00' title 'predicted'"
                           : "");
}

double or_one(const arma::vec& factors, std::size_t entry) {
    return factors.is_empty() ? 1 : factors[entry];
}

} // namespace

void check_plot(const io::Path& path) {
    internal::require(run_gnuplot(terminal_for(path), "/dev/null"),
                      "--plot needs gnuplot, with its cairo terminals");
}

void draw(const io::Path& path, const std::string& script) {
    io::write_whole(path, [&](const io::Path& part) {
        if (!run_gnuplot(terminal_for(path) + "set multiplot\n" + script + "unset multiplot\n",
                         part)) {
            throw std::runtime_error("gnuplot could not draw " + path.string());
        }
    });
}

void plot(const io::Path& path, const Result& result, const fields::State& state,
          const Norm& norm) {
    const Weight at_start = [&](std::size_t entry) {
        const double error = norm.error.is_empty() ? 0 : norm.error[entry];
        return error > 0 ? 1 / (error * error) : or_one(norm.weights, entry);
    };
    const Weight at_end = [&](std::size_t entry) {
        return or_one(norm.weights, entry) * or_one(norm.target, entry);
    };
    const auto first = [](const arma::mat& all) { return std::span(all.memptr(), all.n_rows); };
    draw(path,
         field_panel(state,
                     {frame_at(0, true), "The leading perturbation: ", first(result.perturbations),
                      at_start, state.data().values, first(norm.target)}) +
             field_panel(state, {frame_at(1, true), "What it grows into: ", first(result.evolved),
                                 at_end, first(result.control), first(norm.target)}) +
             cost_panel(result) + spectrum_panel(result));
}

} // namespace wingbeat::cli
