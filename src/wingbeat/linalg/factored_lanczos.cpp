#include "wingbeat/linalg/factored_lanczos.hpp"

namespace wingbeat::internal {
namespace {

constexpr std::size_t usual_steps = 30;
constexpr double least_new_share = 1e-6; ///< Less may be the rounding of single precision.
constexpr std::size_t longest_in_blocks = 1U << 22U;

/// Z with Z^T B Z = I for B = D D^T, B Z, and F^T F B Z for the columns that have been `applied`.
class ShortBasis {
  public:
    ShortBasis(const Factors& factors, std::size_t unknowns)
        : factors_(factors), unknowns_(unknowns) {}

    [[nodiscard]] std::size_t size() const { return vectors_.n_cols; }
    [[nodiscard]] std::size_t applied() const { return images_.n_cols; }

    /// F^T F of each column, in a unit that keeps the squares in range.
    arma::mat normal(arma::mat block) {
        const arma::uword width = unknowns_ <= longest_in_blocks ? block.n_cols : 1;
        for (arma::uword first = 0; first < block.n_cols; first += width) {
            arma::mat evolved = factors_.evolve(block.cols(first, first + width - 1));
            if (const double length = unit_ == 0 ? arma::norm(evolved.unsafe_col(0)) : 0;
                length > 0) {
                unit_ = std::ldexp(1.0, -std::ilogb(length));
            }
            evolved *= unit_;
            block.cols(first, first + width - 1) =
                unit_ * factors_.evolve_transpose(std::move(evolved));
        }
        return block;
    }

    /// Appends what is new in each column.
    void extend(arma::mat block) {
        block.each_col([&](arma::vec& vector) {
            vector = arma::normalise(vector);
            double known = 0;
            for (int pass = 0; pass < 2 && size() > 0; ++pass) {
                const arma::vec along = duals_.t() * vector;
                vector -= vectors_ * along;
                known += arma::norm(along);
            }
            arma::mat whole = factors_.reduce_transpose(vector);
            if (const double length = arma::norm(whole.unsafe_col(0));
                length > least_new_share * known) {
                vectors_.insert_cols(size(), vector / length);
                duals_.insert_cols(duals_.n_cols, factors_.reduce(std::move(whole)) / length);
            }
        });
    }

    void step() {
        const arma::mat images = normal(duals_.tail_cols(size() - applied()));
        images_.insert_cols(applied(), images);
        extend(images);
    }

    /// The Ritz vectors, and whether they have converged.
    [[nodiscard]] std::pair<FactoredVectors, bool> ritz(std::size_t count, double tolerance) const {
        const arma::mat h = duals_.t() * images_;
        arma::vec squares;
        arma::mat mixes;
        if (!arma::eig_sym(squares, mixes, arma::mat(arma::symmatu(h.head_rows(applied()))))) {
            throw std::runtime_error("LAPACK's symmetric eigensolver failed");
        }
        count = std::min(count, applied());
        squares = arma::reverse(squares.tail(count));
        mixes = arma::fliplr(mixes.tail_cols(count));
        const bool converged =
            size() == applied() ||
            arma::norm(h.tail_rows(size() - applied()) * mixes, "fro") <= tolerance * squares(0);
        return {{arma::sqrt(arma::abs(squares)) / unit_, vectors_.head_cols(applied()) * mixes},
                converged};
    }

  private:
    const Factors& factors_;
    std::size_t unknowns_;
    double unit_ = 0;
    arma::mat vectors_, duals_, images_;
};

} // namespace

FactoredVectors leading_through(const Factors& factors, const arma::mat& start, std::size_t count,
                                LanczosLimits limits) {
    // A block of two finds both of a pair of waves, which a single vector cannot.
    const std::size_t block = std::min<std::size_t>(count, 2);
    const std::size_t most = block * (limits.steps > 0 ? limits.steps : usual_steps) + 2 * count;
    ShortBasis basis(factors, start.n_rows);
    FactoredVectors found{{}, factors.reduce(arma::zeros(start.n_rows, 1)).head_cols(0)};
    // Fresh noise is added whenever the space closes on itself too early.
    for (std::size_t tried = 0; tried < count + block && basis.applied() < count;) {
        arma::mat fresh(found.short_vectors.n_rows, block);
        fresh.each_col([&](arma::vec& column) {
            column = factors.reduce(
                tried < std::min<std::size_t>(block, start.n_cols)
                    ? arma::mat(start.col(tried))
                    : Space(start.n_rows).gaussian(1, RandomStream(count).split(tried)));
            ++tried;
        });
        basis.extend(basis.normal(fresh));
        for (bool converged = false; basis.size() > basis.applied() && basis.applied() < most &&
                                     (!converged || basis.applied() < count);) {
            basis.step();
            std::tie(found, converged) = basis.ritz(count, limits.tolerance);
        }
    }
    return found;
}

} // namespace wingbeat::internal
