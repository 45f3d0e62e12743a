#include "wingbeat/linalg/basis.hpp"

#include "wingbeat/linalg/fresh.hpp"
#include "wingbeat/linalg/rows.hpp"

#include <optional>

namespace wingbeat::internal {
namespace {

/// A second full pass is skipped while the skipped ones raise the error at most 30-fold in all.
constexpr double max_error_growth = 900;
constexpr double no_inheritance = 1e-6;

/// Overlaps below 2e-14 are left in place, which saves the last product with the basis.
constexpr double rounding_inheritance = 4e-28;

/// Past that bound, a random mixture of the basis shows whether a second full pass is needed. The
/// bound is far from sharp: in the paper's largest spaces the overlaps stay below 5e-14 without
/// one. A mixture shows a tenth of an overlap once in twelve times, so it is trusted only where one
/// step cannot raise the overlaps more than about sixfold.
constexpr double harmless_overlap = 1e-13;
constexpr double max_sampled_inheritance = 32;

constexpr int max_failed_shortcuts = 3;

/// Each pass gains five digits or more on every column, so this is never reached on finite input.
constexpr int max_passes = 16;

/// One panel of a block, padded as the kernels need it.
class BlockPanel {
  public:
    BlockPanel(const PanelLayout& layout, std::size_t columns)
        : buffer_(layout.stride * columns), panel_{buffer_.data(), layout.rows, layout.stride,
                                                   columns} {}

    Panel zero() {
        std::fill_n(panel_.values, panel_.stride * panel_.columns, 0.0);
        return panel_;
    }

    /// Columns that the block lacks are zero.
    Panel load(const arma::mat& block, std::size_t index) {
        const auto [first, count] = rows_of(panel_, index, block);
        for (std::size_t j = 0; j < panel_.columns; ++j) {
            double* column = panel_.values + j * panel_.stride;
            std::fill(j < block.n_cols ? std::copy_n(block.colptr(j) + first, count, column)
                                       : column,
                      column + panel_.stride, 0);
        }
        return panel_;
    }

    static void save(Panel panel, std::size_t index, arma::mat& block) {
        const auto [first, count] = rows_of(panel, index, block);
        for (std::size_t j = 0; j < panel.columns; ++j) {
            std::copy_n(panel.values + j * panel.stride, count, block.colptr(j) + first);
        }
    }

  private:
    static std::pair<std::size_t, std::size_t> rows_of(Panel panel, std::size_t index,
                                                       const arma::mat& block) {
        const std::size_t first = std::min<std::size_t>(index * panel.rows, block.n_rows);
        return {first, std::min<std::size_t>(panel.rows, block.n_rows - first)};
    }

    AlignedBuffer buffer_;
    Panel panel_;
};

Panel columns_of(Panel panel, std::size_t first, std::size_t count) {
    return {panel.values + first * panel.stride, panel.rows, panel.stride, count,
            count == panel.columns ? panel.following : nullptr};
}

Panel last_columns(Panel panel, std::size_t count) {
    return columns_of(panel, panel.columns - count, count);
}

/// Powers of two that bring columns whose squares overflow or vanish back into range.
arma::rowvec range_factors(const arma::mat& gram) {
    arma::rowvec factors = gram.diag().t();
    factors.transform([](double square) {
        return square < 1e-200 ? 0x1p600 : square < 1e200 ? 1 : 0x1p-600;
    });
    return factors;
}

PanelStore open_store(const Space& space, std::size_t capacity,
                      const std::filesystem::path& directory) {
    std::optional<PanelStore> store;
    all_or_none(space.ranks, [&] { store.emplace(space.rows, capacity, directory); });
    return std::move(store).value();
}

} // namespace

Basis::Basis(Space space, std::size_t capacity, const std::filesystem::path& directory)
    : space_(std::move(space)), capacity_(std::min(capacity, space_.total)),
      store_(open_store(space_, capacity_, directory)),
      kernels_(kernels_for<PanelKernels>(active_isa())) {}

arma::mat Basis::extend(arma::mat& block) {
    if (block.n_cols == 0) {
        return arma::zeros(size_, 0);
    }
    // Most of a Krylov block lies along the latest vectors. Removing that first, in a cheap pass,
    // often leaves so little that one full pass is enough. Where it keeps failing, it is given up.
    const std::size_t recent = failed_shortcuts_ < max_failed_shortcuts
                                   ? std::min<std::size_t>(size_, 2 * block.n_cols)
                                   : size_;
    InnerProducts products = update_and_measure(block, nullptr, size_ - recent);
    const arma::rowvec factors = range_factors(products.gram);
    if (arma::any(factors != 1)) {
        block.each_row() %= factors;
        products = update_and_measure(block, nullptr, size_ - recent);
    }
    if (!products.gram.is_finite()) {
        throw std::overflow_error("cannot orthogonalise vectors that hold NaN or have overflowed");
    }

    BlockQr qr(size_, arma::sqrt(products.gram.diag()), space_.unlike);
    bool sampled = false; // Whether the last pass found the overlaps harmless by a sample.
    for (int pass = 0; pass < max_passes; ++pass) {
        BlockUpdate update = qr.next_update(products);
        const double growth = error_growth_ * (1 + 2 * update.inheritance);
        if (update.first == 0 && update.clean &&
            (growth <= max_error_growth || update.inheritance < no_inheritance)) {
            error_growth_ = sampled ? max_error_growth : growth;
            if (recent < size_) {
                failed_shortcuts_ = pass > 1 && !sampled ? failed_shortcuts_ + 1 : 0;
            }
            if (update.inheritance < rounding_inheritance) {
                update.projection.reset();
            }
            update_and_append(block, update, qr.kept());
            return size_ == 0 ? qr.coefficients() : qr.coefficients().eval().each_row() / factors;
        }
        if (pass == 1 && recent < size_ && update.inheritance <= max_sampled_inheritance) {
            const std::optional<arma::mat> gram = update_and_sample(block, update);
            sampled = gram.has_value();
            products = sampled ? InnerProducts{0, arma::mat(0, block.n_cols), *gram}
                               : update_and_measure(block, nullptr, 0);
        } else {
            sampled = false;
            products = update_and_measure(block, &update, 0);
        }
    }
    throw std::runtime_error("orthogonalisation did not settle");
}

void Basis::fill_to(std::size_t wanted, RandomStream stream) {
    for (std::uint64_t attempt = 0; size_ < std::min(wanted, capacity_); ++attempt) {
        arma::mat block = space_.gaussian(std::min(wanted, capacity_) - size_,
                                          stream.split(size_).split(attempt));
        extend(block);
    }
}

void Basis::subtract_projection(const arma::mat& projection, Panel basis, Panel block) const {
    kernels_.subtract_product(last_columns(basis, projection.n_rows), projection.memptr(),
                              projection.n_rows, block);
}

void Basis::divide_by_triangle(const BlockUpdate& update, Panel block) const {
    constexpr std::size_t group = 4; // The kernel is faster on several columns at once.
    const arma::mat& triangle = update.triangle;
    for (std::size_t j = 0; j < block.columns; ++j) {
        const std::size_t first = j / group * group;
        if (j == first) {
            kernels_.subtract_product(columns_of(block, 0, j), triangle.colptr(j), triangle.n_rows,
                                      columns_of(block, j, std::min(group, block.columns - j)));
        }
        const Panel column = columns_of(block, j, 1);
        kernels_.subtract_product(columns_of(block, first, j - first), triangle.colptr(j) + first,
                                  0, column);
        kernels_.scale(column, update.dropped[j] ? 0 : 1 / triangle.at(j, j));
    }
}

InnerProducts Basis::update_and_measure(arma::mat& block, const BlockUpdate* update,
                                        std::size_t first) const {
    const std::size_t count = size_ - first;
    arma::mat sums(count + block.n_cols, block.n_cols);
    BlockPanel work(store_.layout(), block.n_cols);
    for (std::size_t index = 0; index < store_.layout().panels; ++index) {
        const Panel basis = store_.read(index, first, count);
        const Panel rows = work.load(block, index);
        if (update != nullptr) {
            subtract_projection(update->projection, basis, rows);
            divide_by_triangle(*update, rows);
            BlockPanel::save(rows, index, block);
        }
        kernels_.add_inner_products(basis, rows, sums.memptr(), sums.n_rows);
        kernels_.add_inner_products(rows, rows, sums.memptr() + count, sums.n_rows);
    }
    space_.sum(sums);
    return {first, rows_between(sums, 0, count), sums.tail_rows(block.n_cols)};
}

std::optional<arma::mat> Basis::update_and_sample(arma::mat& block,
                                                  const BlockUpdate& update) const {
    // One more column becomes s = Q g. With g of unit variance, s^T w is about |Q^T w|.
    const std::size_t width = block.n_cols;
    arma::mat projection = arma::resize(update.projection, size_, width + 1);
    const RandomStream mixture(size_);
    for (std::size_t row = 0; row < size_; ++row) {
        projection.at(row, width) = std::sqrt(12) * (mixture.uniform(row) - 0.5);
    }
    arma::mat sums(width + 1, width);
    BlockPanel work(store_.layout(), width + 1);
    for (std::size_t index = 0; index < store_.layout().panels; ++index) {
        const Panel with_sample = work.load(block, index);
        const Panel rows = columns_of(with_sample, 0, width);
        subtract_projection(projection, store_.read(index, 0, size_), with_sample);
        divide_by_triangle(update, rows);
        BlockPanel::save(rows, index, block);
        kernels_.add_inner_products(with_sample, rows, sums.memptr(), sums.n_rows);
    }
    space_.sum(sums);
    for (std::size_t j = 0; j < width; ++j) {
        if (std::abs(sums.at(width, j)) > harmless_overlap * std::sqrt(sums.at(j, j))) {
            return std::nullopt;
        }
    }
    return sums.head_rows(width);
}

void Basis::update_and_append(arma::mat& block, const BlockUpdate& update,
                              const std::vector<std::size_t>& kept) {
    if (size_ + kept.size() > capacity_) {
        throw std::logic_error("the basis is over its capacity");
    }
    BlockPanel work(store_.layout(), block.n_cols);
    for (std::size_t index = 0; index < store_.layout().panels; ++index) {
        const Panel rows = work.load(block, index);
        subtract_projection(update.projection, store_.read(index, 0, update.projection.n_rows),
                            rows);
        divide_by_triangle(update, rows);
        for (std::size_t place = 0; place < kept.size(); ++place) {
            if (kept[place] != place) {
                std::copy_n(rows.values + kept[place] * rows.stride, rows.stride,
                            rows.values + place * rows.stride);
            }
        }
        store_.write(index, size_, columns_of(rows, 0, kept.size()));
        BlockPanel::save(rows, index, block);
    }
    size_ += kept.size();
}

arma::mat Basis::combine(const arma::mat& coefficients) const {
    arma::mat negated = -coefficients;
    space_.agree(negated);
    arma::mat block;
    reshape_unset(block, space_.rows, coefficients.n_cols);
    BlockPanel work(store_.layout(), block.n_cols);
    for (std::size_t index = 0; index < store_.layout().panels; ++index) {
        const Panel rows = work.zero();
        kernels_.subtract_product(store_.read(index, 0, negated.n_rows), negated.memptr(),
                                  negated.n_rows, rows);
        BlockPanel::save(rows, index, block);
    }
    return block;
}

void Basis::subtract(const arma::mat& block, const arma::mat& coefficients,
                     arma::mat& result) const {
    reshape_unset(result, block.n_rows, block.n_cols);
    BlockPanel work(store_.layout(), block.n_cols);
    for (std::size_t index = 0; index < store_.layout().panels; ++index) {
        const Panel rows = work.load(block, index);
        kernels_.subtract_product(store_.read(index, 0, coefficients.n_rows), coefficients.memptr(),
                                  coefficients.n_rows, rows);
        BlockPanel::save(rows, index, result);
    }
}

arma::mat Basis::project(const arma::mat& block) const {
    arma::mat sums(size_, block.n_cols);
    BlockPanel work(store_.layout(), block.n_cols);
    for (std::size_t index = 0; index < store_.layout().panels; ++index) {
        kernels_.add_inner_products(store_.read(index, 0, size_), work.load(block, index),
                                    sums.memptr(), sums.n_rows);
    }
    space_.sum(sums);
    return sums;
}

void Basis::copy_columns(std::size_t first, std::size_t count, arma::mat& block) const {
    reshape_unset(block, space_.rows, count);
    for (std::size_t index = 0; index < store_.layout().panels; ++index) {
        BlockPanel::save(store_.read(index, first, count), index, block);
    }
}

void Basis::rotate(const arma::mat& coefficients) {
    const arma::mat negated = -coefficients;
    BlockPanel work(store_.layout(), negated.n_cols);
    for (std::size_t index = 0; index < store_.layout().panels; ++index) {
        const Panel rows = work.zero();
        kernels_.subtract_product(store_.read(index, 0, negated.n_rows), negated.memptr(),
                                  negated.n_rows, rows);
        store_.write(index, 0, rows);
    }
    size_ = negated.n_cols;
}

} // namespace wingbeat::internal
