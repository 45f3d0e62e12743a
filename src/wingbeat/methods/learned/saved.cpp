#include "wingbeat/methods/learned/saved.hpp"

#include "wingbeat/problem/lattice.hpp"
#include "wingbeat/support/require.hpp"

#include <bit>
#include <fmt/ranges.h>
#include <sstream>

namespace wingbeat::internal {
namespace {

static_assert(std::endian::native == std::endian::little);
constexpr std::string_view signature = "wingbeat dynamics ";
constexpr std::string_view version = "1";

/// FNV-1a, in 16 digits.
std::string checksum(std::string_view bytes) {
    std::uint64_t sum = 0xcbf29ce484222325;
    for (const char byte : bytes) {
        sum = (sum ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
    }
    return fmt::format("{:016x}", sum);
}

template <class T> std::string_view bytes_of(const arma::Mat<T>& values) {
    return {reinterpret_cast<const char*>(values.memptr()), sizeof(T) * values.n_elem};
}

/// All that two problems must share, in one line.
std::string description(const Problem& problem) {
    const Grid grid = Lattice::completed(problem.grid, problem.state.n_elem);
    std::vector<std::string> parts;
    parts.reserve(grid.fields.size());
    for (const Grid::Field& field : grid.fields) {
        parts.push_back(fmt::format("{}[{}]", field.name, fmt::join(field.shape, " x ")));
    }
    for (const Grid::Axis& axis : grid.axes) {
        if (!axis.positions.is_empty()) {
            parts.push_back("positions " +
                            checksum(bytes_of(arma::conv_to<arma::fmat>::from(axis.positions))));
        }
    }
    if (const arma::uvec land = arma::find(problem.norm.weights == 0); !land.is_empty()) {
        parts.push_back(fmt::format("{} values of weight 0 at places {}", land.n_elem,
                                    checksum(bytes_of(land))));
    }
    std::string line =
        fmt::format("{}{}", fmt::join(parts, ", "), problem.norm.transform ? ", transformed" : "");
    std::ranges::replace(line, '\n', ' ');
    return line;
}

/// One column per tap.
arma::mat table_of(const std::vector<View>& views) {
    std::vector<double> table;
    const auto add = [&](auto... values) { (table.push_back(static_cast<double>(values)), ...); };
    for (std::size_t index = 0; index < views.size(); ++index) {
        const Source& source = views[index].source;
        for (const auto& [shift, weight] : views[index].taps) {
            add(index, source.kind, source.channel, source.partner, shift[0], shift[1], shift[2],
                weight);
        }
    }
    return {table.data(), 8, table.size() / 8};
}

void require_sound(bool holds) {
    require(holds, "the saved dynamics are damaged or cut short; learn them again");
}

/// A number from the file, from 0 to below `end`.
std::size_t index_below(double number, std::size_t end) {
    require_sound(number >= 0 && number < static_cast<double>(end));
    return static_cast<std::size_t>(number);
}

} // namespace

std::string as_bytes(const Dynamics& dynamics, const Way& way, const Problem& problem) {
    std::string bytes = fmt::format("{}{}\n{}\n", signature, version, description(problem));
    const auto put = [&]<class T>(const std::string& name, const arma::Mat<T>& values) {
        bytes += fmt::format("{} {} {} {}\n{}", name, sizeof(T), values.n_rows, values.n_cols,
                             bytes_of(values));
    };
    const auto list = [](auto... values) { return arma::vec{static_cast<double>(values)...}; };
    const Layout& layout = dynamics.layout;
    put("way", list(way.as_read, way.further, way.stride, way.repeats_start, way.leg, way.error));
    put("periodic", way.periodic);
    put("choices", list(dynamics.terms.rows, dynamics.cutoff, dynamics.radius,
                        dynamics.spectrum.between_rows, dynamics.spectrum.between_channels,
                        dynamics.spectrum.covariances.size(), dynamics.calming));
    put("norm_scales", layout.norm_scales);
    put("channels", arma::mat(arma::join_cols(layout.increment_scales, layout.control_means,
                                              layout.control_factors, layout.remembered)));
    put("features", table_of(dynamics.terms.features));
    put("views", table_of(dynamics.terms.views));
    for (std::size_t channel = 0; channel < dynamics.grams.size(); ++channel) {
        arma::mat terms(2, 0);
        for (const Term& term : dynamics.terms.equations[channel]) {
            terms.insert_cols(terms.n_cols, list(term.feature, term.view));
        }
        put(fmt::format("terms{}", channel), terms);
        put(fmt::format("grams{}", channel),
            arma::conv_to<arma::fmat>::from(arma::vectorise(dynamics.grams[channel])));
    }
    put("damping", dynamics.damping);
    put("stencils", dynamics.constraints.stencils);
    put("strictness", dynamics.constraints.strictness);
    for (std::size_t pool = 0; const arma::cx_fmat& covariance : dynamics.spectrum.covariances) {
        put(fmt::format("spectrum{}", pool++),
            arma::fmat(arma::join_cols(arma::real(covariance), arma::imag(covariance))));
    }
    return bytes + checksum(bytes);
}

Saved::Saved(const std::string& bytes, const Problem& problem) {
    std::istringstream stream(bytes);
    std::string line;
    require(bytes.starts_with(signature) && std::getline(stream, line),
            "the dynamics were not saved by wingbeat: they do not begin with '{}'", signature);
    require(line.substr(signature.size()) == version,
            "the saved dynamics are of version {:.8}, but only {} can be read",
            line.substr(signature.size()), version);
    const std::size_t end = bytes.size() - checksum("").size();
    require_sound(bytes.ends_with(checksum(std::string_view(bytes).substr(0, end))) &&
                  std::getline(stream, line));
    require(line == description(problem),
            "the saved dynamics are of another grid or other variables: they have {}, and the "
            "state has {}",
            line, description(problem));
    std::size_t width = 0;
    for (std::size_t rows = 0, columns = 0; static_cast<std::size_t>(stream.tellg()) < end;) {
        require_sound(stream >> line >> width >> rows >> columns && stream.get() == '\n' &&
                      (width == 4 || width == 8) && rows <= end &&
                      columns <= end / std::max<std::size_t>(rows * width, 1));
        const auto read = [&](auto values) {
            require_sound(stream.read(reinterpret_cast<char*>(values.memptr()),
                                      std::ssize(bytes_of(values))) &&
                          values.is_finite());
            return arma::conv_to<arma::mat>::from(values);
        };
        arrays_[line] =
            width == 4 ? read(arma::fmat(rows, columns)) : read(arma::mat(rows, columns));
    }
    const arma::mat& given = array("way", 6, 1);
    way = {given[0], given[1], index_below(given[2], 3), given[3] > 0, array("periodic"),
           given[4], given[5]};
    require_sound(way.as_read >= 1 && way.further >= 1 && way.stride >= 1);
}

/// A length of 0 stands for any.
const arma::mat& Saved::array(const std::string& name, std::size_t rows,
                              std::size_t columns) const {
    const auto found = arrays_.find(name);
    require_sound(found != arrays_.end() && (rows == 0 || found->second.n_rows == rows) &&
                  (columns == 0 || found->second.n_cols == columns));
    return found->second;
}

std::vector<View> Saved::views(const std::string& name, const Layout& layout) const {
    const Planes& planes = layout.planes;
    std::vector<View> all;
    array(name, 8).each_col([&](const arma::vec& tap) {
        const auto kind = static_cast<Source::Kind>(index_below(tap[1], Source::one + 1));
        const Source source{
            kind, index_below(tap[2], planes.channels()),
            index_below(tap[3], kind == Source::product ? planes.channels() : SIZE_MAX)};
        require_sound(!source.is_potential() || layout.waves.exist());
        all.resize(std::max(all.size(), index_below(tap[0], all.size() + 1) + 1), {source, {}});
        Shift shift{};
        for (const std::size_t axis : planes.long_axes()) {
            require_sound(std::abs(tap[4 + axis]) <=
                          (axis == 2 ? Planes::line_border : Planes::other_border));
            shift.at(axis) = static_cast<int>(tap[4 + axis]);
        }
        all.back().taps.push_back({shift, static_cast<float>(tap[7])});
    });
    return all;
}

Dynamics Saved::dynamics_on(const Grid& grid, const Tuning& tuning) const {
    const auto single = [](const arma::mat& values) {
        return arma::conv_to<arma::fmat>::from(values);
    };
    Dynamics dynamics{Layout(grid)};
    auto [layout, terms, grams, constraints] =
        std::tie(dynamics.layout, dynamics.terms, dynamics.grams, dynamics.constraints);
    const std::size_t channels = layout.planes.channels();
    const arma::mat& choices = array("choices", 7, 1);
    const arma::mat& per_channel = array("channels", 4, channels);
    layout.norm_scales = single(array("norm_scales", layout.planes.size(), channels));
    layout.active = arma::sign(layout.norm_scales);
    layout.increment_scales = per_channel.row(0);
    layout.control_means = per_channel.row(1);
    layout.control_factors = per_channel.row(2);
    layout.remembered = per_channel.row(3);
    terms = {choices[0] > 1 ? layout.planes.rows() : 1, views("features", layout),
             views("views", layout)};
    for (std::size_t channel = 0; channel < channels; ++channel) {
        std::vector<Term>& equation = terms.equations.emplace_back();
        array(fmt::format("terms{}", channel), 2).each_col([&](const arma::vec& term) {
            equation.push_back({index_below(term[0], terms.features.size()),
                                index_below(term[1], terms.views.size())});
        });
        const std::size_t side = equation.size() + 1;
        grams.emplace_back(
            array(fmt::format("grams{}", channel), side * side * terms.rows, 1).memptr(), side,
            side, terms.rows);
    }
    dynamics.coefficients = solved(grams, tuning);
    dynamics.damping = single(array("damping"));
    require_sound(dynamics.damping.is_empty() ||
                  arma::size(dynamics.damping) == arma::size(layout.waves.squares()));
    constraints = {single(array("stencils")), single(array("strictness"))};
    require_sound(constraints.suit(layout.planes));
    dynamics.cutoff = choices[1];
    dynamics.radius = choices[2];
    dynamics.calming = choices[6];
    dynamics.spectrum = {choices[3] > 0, choices[4] > 0};
    const std::size_t pools = choices[5] == 0                      ? 0
                              : dynamics.spectrum.between_channels ? 1
                                                                   : channels;
    const std::size_t block = dynamics.spectrum.block(layout.planes);
    for (std::size_t pool = 0; pool < pools; ++pool) {
        const arma::fmat parts = single(array(fmt::format("spectrum{}", pool), 2 * block * block));
        require_sound(
            parts.n_cols ==
            (layout.planes.variable_of(pool) == pool ? dynamics.spectrum.waves(layout) : 0));
        dynamics.spectrum.covariances.emplace_back(parts.head_rows(block * block),
                                                   parts.tail_rows(block * block));
    }
    return dynamics;
}

} // namespace wingbeat::internal
