// Both ways between a mesh and its cover, a value is that of the quadratic which best fits the
// values nearby, with Gaussian weights. A plain mean would turn uneven nodes into noise.
#include "wingbeat/methods/learned/regridding.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::internal {
namespace {

constexpr double fit_width =
    0.7; ///< Of the Gaussian, in cells or in node spacings if they are wider.
constexpr double fit_reach = 3; ///< In widths.

/// One axis of the cover.
struct Span {
    double first = 0;
    double length = 0;
    bool periodic = false;
    int cells = 1;

    /// Cell k has its centre at k.
    [[nodiscard]] double place(double position) const {
        const double along = position - first;
        return (periodic || along < 0 ? along - 360 * std::floor(along / 360) : along) / length *
                   cells -
               0.5;
    }
};

/// Longitudes close, unless they leave a gap. Then they start after it.
Span span_of(arma::vec positions, bool longitudes, double spacing) {
    if (longitudes) {
        positions = arma::sort(positions - 360 * arma::floor(positions / 360));
        const arma::vec gaps = arma::diff(arma::join_cols(positions, positions.head(1) + 360));
        if (gaps.max() < 2 * spacing) {
            return {0, 360, true};
        }
        positions.head(gaps.index_max() + 1) += 360;
    }
    return {positions.min(), positions.max() - positions.min()};
}

/// A node and a cell near it. The offset is in widths.
struct Link {
    arma::uword cell;
    arma::uword node;
    float across, along, weight;
};

/// The weights that give the value at each cell or node from its links.
arma::sp_mat fitted_weights(const std::vector<Link>& links, arma::uword Link::*target,
                            std::size_t cells, std::size_t nodes) {
    const auto powers = [](const Link& link) {
        const double x = link.along;
        const double y = link.across;
        return arma::vec6{1, x, y, x * x, x * y, y * y};
    };
    arma::mat moments(36, target == &Link::cell ? cells : nodes);
    for (const Link& link : links) {
        moments.col(link.*target) += link.weight * arma::vectorise(powers(link) * powers(link).t());
    }
    moments.each_col([](arma::vec& column) {
        arma::mat matrix = arma::reshape(column, 6, 6);
        // Where the links lie to one side, this keeps the fit from swinging.
        matrix.diag() += column[0] * arma::vec6{0, 0.003, 0.003, 0.03, 0.03, 0.03} + 1e-30;
        column.head(6) = arma::inv_sympd(matrix).eval().col(0);
    });
    arma::umat places(2, links.size());
    arma::vec weights(links.size());
    for (std::size_t index = 0; index < links.size(); ++index) {
        const Link& link = links[index];
        places.col(index) = arma::uvec2{link.cell, link.node};
        weights[index] = link.weight * arma::dot(moments.col(link.*target).head(6), powers(link));
    }
    return {true, places, weights, cells, nodes};
}

class MeshOnCover {
  public:
    MeshOnCover(const Grid::Axis& mesh, const std::array<Span, 2>& spans)
        : mesh_(mesh), spans_(spans),
          counts_(static_cast<arma::uword>(spans[0].cells) * spans[1].cells) {
        for (std::size_t node = 0; node < mesh.length; ++node) {
            const auto [row, column] = place(node);
            counts_[cell(
                std::clamp(static_cast<int>(std::lround(row)), 0, spans[0].cells - 1),
                std::clamp(static_cast<int>(std::lround(column)), 0, spans[1].cells - 1))] += 1;
        }
    }

    [[nodiscard]] std::array<arma::sp_mat, 2> matrices() const {
        std::vector<Link> down;
        std::vector<Link> up;
        arma::vec covered(counts_.n_elem);
        for (std::size_t node = 0; node < mesh_.length; ++node) {
            const double spacing = spacing_at(node);
            for (Link& link : links_of(node, fit_width * std::max(1.0, spacing))) {
                link.weight *= static_cast<float>(std::pow(std::min(1.0, spacing) / fit_width, 2) /
                                                  (2 * arma::datum::pi));
                covered[link.cell] += link.weight;
                down.push_back(link);
            }
            std::ranges::copy(links_of(node, fit_width), std::back_inserter(up));
        }
        // The weights of a cell add up to about 1 inside the mesh, and to a half on its coast.
        for (std::vector<Link>* links : {&down, &up}) {
            std::erase_if(*links, [&](const Link& link) { return covered[link.cell] < 0.4; });
        }
        return {fitted_weights(down, &Link::cell, counts_.n_elem, mesh_.length),
                fitted_weights(up, &Link::node, counts_.n_elem, mesh_.length)};
    }

  private:
    [[nodiscard]] std::pair<double, double> place(std::size_t node) const {
        const std::size_t y = mesh_.on_sphere ? 0 : 1;
        return {spans_[0].place(mesh_.positions(node, y)),
                spans_[1].place(mesh_.positions(node, 1 - y))};
    }
    [[nodiscard]] arma::uword cell(int row, int column) const {
        return static_cast<arma::uword>(row) * spans_[1].cells +
               (column + spans_[1].cells) % spans_[1].cells;
    }

    /// The cells within reach. On a sphere, they get narrower towards the poles.
    [[nodiscard]] std::vector<Link> links_of(std::size_t node, double width) const {
        const auto [y, x] = place(node);
        const double reach = fit_reach * width;
        const double narrow = narrowness(node);
        const double sideways =
            std::min(reach / narrow, spans_[1].cells / (spans_[1].periodic ? 2.0 : 1.0));
        std::vector<Link> links;
        for (int row = std::max(0, static_cast<int>(std::ceil(y - reach)));
             row < std::min<double>(spans_[0].cells, y + reach); ++row) {
            for (int column = static_cast<int>(std::ceil(x - sideways)); column < x + sideways;
                 ++column) {
                const auto across = static_cast<float>((row - y) / width);
                const auto along = static_cast<float>((column - x) * narrow / width);
                const float square = across * across + along * along;
                if (square < fit_reach * fit_reach &&
                    (spans_[1].periodic || (column >= 0 && column < spans_[1].cells))) {
                    links.push_back(
                        {cell(row, column), node, across, along, std::exp(-square / 2)});
                }
            }
        }
        return links;
    }

    /// A cell's width over its height.
    [[nodiscard]] double narrowness(std::size_t node) const {
        const double shape =
            spans_[1].length / spans_[1].cells / (spans_[0].length / spans_[0].cells);
        return shape *
               (mesh_.on_sphere
                    ? std::max(1e-3, std::cos(arma::datum::pi / 180 * mesh_.positions(node, 0)))
                    : 1);
    }

    /// In cells, from the smallest circle that holds about ten nodes.
    [[nodiscard]] double spacing_at(std::size_t node) const {
        for (double width = fit_width;; width *= 1.5) {
            double nodes = 0;
            double area = 0;
            for (const Link& link : links_of(node, width)) {
                nodes += counts_[link.cell];
                area += narrowness(node);
            }
            if (nodes >= 10 || width > spans_[0].cells + spans_[1].cells) {
                return std::sqrt(area / nodes);
            }
        }
    }

    const Grid::Axis& mesh_;
    const std::array<Span, 2>& spans_;
    arma::vec counts_; ///< The nodes in each cell.
};

} // namespace

Cover cover_of(const std::vector<const Grid::Axis*>& meshes, double factor) {
    const bool on_sphere = meshes[0]->on_sphere;
    arma::mat all(0, 2);
    auto nodes = HUGE_VAL;
    for (const Grid::Axis* mesh : meshes) {
        require(arma::size(mesh->positions) == arma::size(mesh->length, 2) &&
                    mesh->positions.is_finite() && mesh->on_sphere == on_sphere,
                "an axis of {} points needs two finite coordinates for each, of the same kind as "
                "other axes', but has {} x {}",
                mesh->length, mesh->positions.n_rows, mesh->positions.n_cols);
        all = arma::join_cols(all, arma::shift(mesh->positions, on_sphere ? 0 : 1, 1));
        nodes = std::min(nodes, static_cast<double>(mesh->length));
    }
    std::array spans{span_of(all.col(0), false, 0),
                     span_of(all.col(1), on_sphere, 360 / std::sqrt(nodes))};
    require(spans[0].length > 0 && spans[1].length > 0,
            "the positions of the mesh lie on one line");
    const double narrow = on_sphere ? arma::mean(arma::cos(arma::datum::pi / 180 * all.col(0))) : 1;
    const double spacing = std::sqrt(spans[0].length * spans[1].length * narrow / nodes);
    Cover cover;
    for (std::size_t axis = 0; axis < 2; ++axis) {
        Span& span = spans.at(axis);
        if (on_sphere && axis == 0 && spans[1].periodic && span.length > 180 - 3 * spacing) {
            span = {-90, 180};
        }
        const double length = span.length * (axis == 1 && !span.periodic ? narrow : 1);
        span.cells = std::max(5, static_cast<int>(std::lround(length / (factor * spacing))));
        cover.axes.at(axis) = {static_cast<std::size_t>(span.cells), span.periodic};
    }
    for (const Grid::Axis* mesh : meshes) {
        cover.matrices.push_back(MeshOnCover(*mesh, spans).matrices());
    }
    return cover;
}

} // namespace wingbeat::internal
