#include "wingbeat/methods/learned/regridding.hpp"

#include "wingbeat/methods/learned/planes.hpp"
#include "wingbeat/problem/lattice.hpp"

namespace wingbeat::internal {
namespace {

constexpr int lobes = 4;
constexpr std::size_t sinc_points = std::size_t{2} * lobes;

/// Lanczos's windowed sinc: the weights of the nearest points (down), for each of many places
/// between two of them.
const arma::mat& sinc_weights() {
    static const arma::mat table = [] {
        constexpr int places = 4096;
        const arma::mat distances =
            arma::repmat(arma::regspace(1 - lobes, lobes), 1, places + 1) -
            arma::repmat(arma::linspace(0, 1, places + 1).t(), sinc_points, 1);
        const arma::mat weights = arma::sinc(distances) % arma::sinc(distances / lobes);
        return arma::mat(weights.each_row() / arma::sum(weights));
    }();
    return table;
}

std::size_t product_of(std::span<const std::size_t> lengths) {
    return std::reduce(lengths.begin(), lengths.end(), std::size_t{1}, std::multiplies());
}

std::size_t size_of(const Grid& grid) {
    return std::transform_reduce(grid.fields.begin(), grid.fields.end(), std::size_t{0},
                                 std::plus(), Lattice::size_of);
}

} // namespace

bool has_mesh(const Grid& grid) {
    return std::ranges::any_of(grid.axes,
                               [](const Grid::Axis& axis) { return !axis.positions.is_empty(); });
}

Regridding::Regridding(const Grid& fine, double wanted, std::size_t shortest,
                       arma::uchar_vec present)
    : grid(fine), fine_(fine), present_(std::move(present)) {
    if (has_mesh(fine)) {
        factor = wanted;
        add_meshes();
    }
    for (const std::size_t axis : has_mesh(fine) ? std::vector<std::size_t>() : space_axes(fine)) {
        const auto length = static_cast<double>(fine.axes[axis].length);
        if (const std::size_t points = std::max<std::size_t>(
                {shortest, sinc_points, static_cast<std::size_t>(std::lround(length / wanted))});
            points < fine.axes[axis].length) {
            steps_.push_back({axis, points});
            grid.axes[axis].length = points;
            factor = std::max(factor, length / static_cast<double>(points));
            for (Grid::Field& field : grid.fields) {
                field.shape[std::ranges::find(field.axes, axis) - field.axes.begin()] = points;
            }
        }
    }
    if (!is_identity()) {
        // A point with less than half of its weight in the sea is land.
        const arma::vec whole = moved(arma::ones(size_of(fine)), true, false);
        const arma::vec sea = present_.is_empty()
                                  ? whole
                                  : moved(arma::conv_to<arma::vec>::from(present_), true, false);
        scales_ = 1 / sea;
        scales_(arma::find(sea <= arma::abs(whole) / 2)).zeros();
    }
}

/// Each mesh's axis is left with one point, and the cover's two take its place in the fields.
void Regridding::add_meshes() {
    std::vector<const Grid::Axis*> meshes;
    for (const Grid::Axis& axis : fine_.axes) {
        if (!axis.positions.is_empty()) {
            meshes.push_back(&axis);
        }
    }
    Cover cover = cover_of(meshes, factor);
    const std::array lengths{cover.axes[0].length, cover.axes[1].length};
    for (std::size_t index = 0; index < meshes.size(); ++index) {
        const auto axis = static_cast<std::size_t>(meshes[index] - fine_.axes.data());
        steps_.push_back({axis, lengths[0] * lengths[1], std::move(cover.matrices[index])});
        grid.axes[axis] = {1};
        for (Grid::Field& field : grid.fields) {
            if (const auto k = std::ranges::find(field.axes, axis) - field.axes.begin();
                k < std::ssize(field.axes)) {
                field.axes[k] = fine_.axes.size() + 1;
                field.shape[k] = lengths[1];
                field.axes.insert(field.axes.begin() + k, fine_.axes.size());
                field.shape.insert(field.shape.begin() + k, lengths[0]);
            }
        }
    }
    grid.axes.insert(grid.axes.end(), cover.axes.begin(), cover.axes.end());
}

/// `shape` is that on the fine side, and k the step's place in it.
void Regridding::move_along(const Step& step, std::span<const std::size_t> shape, std::size_t k,
                            const double* from, double* to, bool to_coarse, bool by_up) const {
    const std::size_t run = product_of(shape.subspan(k + 1));
    const Grid::Axis& axis = fine_.axes[step.axis];
    const arma::sp_mat& matrix = step.down_and_up.at(by_up ? 1 : 0);
    const arma::mat& table = sinc_weights();
    const auto points = static_cast<std::ptrdiff_t>(step.points);
    const double ratio = static_cast<double>(points) / static_cast<double>(axis.length);
    for (std::size_t outer = 0, outers = product_of(shape.first(k)); outer < outers; ++outer) {
        for (std::size_t index = 0; index < shape[k]; ++index) {
            const auto link = [&](std::size_t point, double weight) {
                const std::size_t fine = (outer * shape[k] + index) * run;
                const std::size_t coarse = (outer * step.points + point) * run;
                const double* source = from + (to_coarse ? fine : coarse);
                double* target = to + (to_coarse ? coarse : fine);
                for (std::size_t i = 0; i < run; ++i) {
                    target[i] += weight * source[i];
                }
            };
            if (!matrix.is_empty()) {
                for (auto at = matrix.col_ptrs[index]; at < matrix.col_ptrs[index + 1]; ++at) {
                    link(matrix.row_indices[at], matrix.values[at]);
                }
                continue;
            }
            const double place = (static_cast<double>(index) + 0.5) * ratio + 0.5; // One too far.
            const auto next = static_cast<std::ptrdiff_t>(place);
            const double* weights = table.colptr(static_cast<std::size_t>(std::lround(
                (place - static_cast<double>(next)) * static_cast<double>(table.n_cols - 1))));
            for (std::ptrdiff_t point = next - lobes; point < next + lobes; ++point) {
                const std::ptrdiff_t wrapped = point < 0         ? point + points
                                               : point >= points ? point - points
                                                                 : point;
                link(axis.periodic || wrapped == point ? wrapped : points - 1 - wrapped,
                     *weights++);
            }
        }
    }
}

/// The slowest axis meets the fine values, since its runs are the longest.
arma::vec Regridding::moved(const arma::vec& values, bool to_coarse, bool by_up) const {
    arma::vec result(size_of(to_coarse ? grid : fine_));
    const double* given = values.memptr();
    double* made = result.memptr();
    for (const Grid::Field& field : fine_.fields) {
        std::vector<std::tuple<const Step*, std::size_t, std::vector<std::size_t>>> moves;
        std::vector<std::size_t> shape = field.shape;
        for (std::size_t k = 0; k < shape.size(); ++k) {
            if (const auto step = std::ranges::find(steps_, field.axes[k], &Step::axis);
                step != steps_.end()) {
                moves.emplace(to_coarse ? moves.end() : moves.begin(), &*step, k, shape);
                shape[k] = step->points;
            }
        }
        const std::size_t size = product_of(to_coarse ? field.shape : shape);
        arma::vec between;
        for (const auto& move : moves) {
            const auto& [step, k, finer] = move;
            const bool last = &move == &moves.back();
            arma::vec next(
                last ? 0 : product_of(finer) / finer[k] * (to_coarse ? step->points : finer[k]));
            move_along(*step, finer, k, between.is_empty() ? given : between.memptr(),
                       last ? made : next.memptr(), to_coarse, by_up);
            between = std::move(next);
        }
        std::copy_n(given, moves.empty() ? size : 0, made);
        given += size;
        made += product_of(to_coarse ? shape : field.shape);
    }
    return result;
}

arma::vec Regridding::down(const arma::vec& values) const {
    if (is_identity()) {
        return values;
    }
    return scales_ % (present_.is_empty() ? moved(values, true, false)
                                          : moved(values % present_, true, false));
}

arma::vec Regridding::down_transposed(const arma::vec& values) const {
    arma::vec fine = is_identity() ? values : moved(values % scales_, false, false);
    return is_identity() || present_.is_empty() ? std::move(fine) : arma::vec(fine % present_);
}

arma::vec Regridding::up(const arma::vec& values) const {
    return is_identity() ? values : moved(values, false, true);
}

arma::vec Regridding::up_transposed(const arma::vec& values) const {
    return is_identity() ? values : moved(values, true, true);
}

arma::vec Regridding::weights(const arma::vec& fine) const {
    if (is_identity()) {
        return fine;
    }
    const arma::vec all = fine.is_empty() ? arma::vec(size_of(fine_), arma::fill::ones) : fine;
    return arma::abs(up_transposed(all)) % (down(arma::sign(all)) > 0.5);
}

double Regridding::lost_share(const arma::vec& values, const arma::vec& weights) const {
    const arma::vec back = up(down(values));
    return weights.is_empty() ? arma::accu(arma::square(values - back)) / arma::dot(values, values)
                              : arma::accu(weights % arma::square(values - back)) /
                                    arma::accu(weights % values % values);
}

std::size_t Regridding::size() const { return size_of(grid); }

} // namespace wingbeat::internal
