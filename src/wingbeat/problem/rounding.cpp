#include "wingbeat/problem/rounding.hpp"

#include "wingbeat/problem/lattice.hpp"
#include "wingbeat/support/require.hpp"

#include <bit>

namespace wingbeat::internal {
namespace {

constexpr std::size_t values_sampled = 256;
constexpr int most_rounded_bits = 24;
constexpr int most_rounded_decimals = 12;

int significant_bits(double value) {
    return 53 - std::countr_zero(std::bit_cast<std::uint64_t>(value) | (1ULL << 52U));
}

int significant_decimals(double value) {
    const std::string text = fmt::format("{:.14e}", std::abs(value)).substr(0, 16);
    return std::max(1, static_cast<int>(text.find_last_not_of('0')));
}

/// The step of packed values, which all lie whole steps apart; or 0.
double common_step(const arma::vec& control, const arma::vec& forecast) {
    const arma::vec values = arma::unique(arma::join_cols(control, forecast));
    if (arma::unique(control).eval().n_elem < 8) {
        return 0;
    }
    const arma::vec gaps = arma::diff(values);
    for (int parts = 1; parts <= 256; ++parts) {
        const arma::vec steps = gaps / gaps.min() * parts;
        if (steps.max() < 1e6 && arma::abs(steps - arma::round(steps)).max() < 1e-3) {
            return gaps.min() / parts;
        }
    }
    return 0;
}

/// The sum over coordinates [first, end) of (scale x the spacing of the values there)^2.
double squared_spacing(const Coordinates& norm, std::size_t first, std::size_t end,
                       const arma::vec& control, const arma::vec& forecast) {
    arma::uvec sample =
        arma::linspace<arma::uvec>(first, end - 1, std::min(end - first, values_sampled));
    sample.transform([&](arma::uword coordinate) { return norm.entry(coordinate); });
    if (arma::all(control(sample) == forecast(sample))) {
        return 0; // A field that nothing moves may well hold round numbers.
    }
    int bits = 0;
    int decimals = 0;
    for (const double value : arma::vec(arma::join_cols(control(sample), forecast(sample)))) {
        bits = std::max(bits, significant_bits(value));
        decimals = std::max(decimals, significant_decimals(value));
    }
    const double step = common_step(control(sample), forecast(sample));
    if (step == 0 && bits > most_rounded_bits && decimals > most_rounded_decimals) {
        return 0;
    }
    double sum = 0;
    for (std::size_t coordinate = first; coordinate < end; ++coordinate) {
        const double size = std::abs(forecast[norm.entry(coordinate)]);
        const double spacing = size == 0 ? 0
                               : bits <= most_rounded_bits
                                   ? std::ldexp(1.0, std::ilogb(size) + 1 - bits)
                                   : std::pow(10, std::floor(std::log10(size)) + 1 - decimals);
        sum += std::pow(norm.scale(coordinate) * std::max(step, spacing), 2);
    }
    return sum;
}

} // namespace

double input_rounding(const Problem& problem, const Norms& norms) {
    const Coordinates& start = norms.start();
    double squares = 0; // In units of the amplitude, where they cannot overflow.
    for (std::size_t coordinate = 0; coordinate < start.size(); ++coordinate) {
        const std::size_t entry = start.entry(coordinate);
        const auto binade = std::bit_cast<double>(
            std::bit_cast<std::uint64_t>(norms.state()[entry]) & (0x7ffULL << 52U));
        const double unit = binade * (is_float32(problem, entry) ? 0x1p-23 : 0x1p-52) *
                            start.scale(coordinate) / norms.amplitude();
        squares += unit * unit / 12; // The error is uniform within half a unit in the last place.
    }
    arma::vec sum{squares};
    norms.start_space().sum(sum);
    return std::sqrt(sum(0));
}

std::string check_input_rounding(const Problem& problem, double share) {
    constexpr double lost = 0.3;
    constexpr double blurred = 0.01;
    const double amplitude = problem.amplitude;
    const double error = share * amplitude;
    if (error <= blurred * amplitude) {
        return {};
    }
    const bool float32 = std::ranges::count(problem.float32, true) > 0;
    std::string text = fmt::format(
        "the amplitude {:g} is {} {} rounding, which changes this state by about {:.2g}; use an "
        "amplitude above {:.2g}{}",
        amplitude, error > lost * amplitude ? "lost in" : "blurred by",
        float32 ? "float32" : "float64", error, error / blurred, float32 ? ", or float64" : "");
    require(error <= lost * amplitude, "{}", text);
    return text;
}

bool has_many_digits(const arma::vec& values) {
    const arma::vec sample = values(arma::linspace<arma::uvec>(0, values.n_elem - 1, 16));
    return std::ranges::count_if(sample, [](double value) {
               return std::isnormal(value) && significant_bits(value) > most_rounded_bits &&
                      significant_decimals(value) > most_rounded_decimals;
           }) > 8;
}

std::optional<double> output_rounding(const Problem& problem, const Norms& norms,
                                      const arma::vec& control, const arma::vec& forecast) {
    if (arma::all(control == forecast)) {
        return std::nullopt;
    }
    const Coordinates& norm = norms.end();
    const Grid grid =
        Lattice::completed(problem.ranks.count == 1 ? problem.grid : Grid(), control.n_elem);
    double squares = 0;
    std::size_t field_end = 0;
    std::size_t end = 0;
    for (const Grid::Field& field : grid.fields) {
        const std::size_t first = end;
        field_end += Lattice::size_of(field);
        while (end < norm.size() && norm.entry(end) < field_end) {
            ++end;
        }
        squares += first < end ? squared_spacing(norm, first, end, control, forecast) : 0;
    }
    return std::sqrt(squares / 6);
}

} // namespace wingbeat::internal
