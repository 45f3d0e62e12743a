// What the learnt dynamics are made of. Each term is a feature of the control times a view of the
// increment d:
//
//     d'[channel] = sum of  coefficient * feature(control) * view(d).
//
// Both factors are a short stencil on a source, which is a channel or is made from channels.
#pragma once

#include "wingbeat/methods/learned/layout.hpp"

namespace wingbeat::internal {

struct Source {
    /// Divided by the Laplacian, by its root, and by that of a sphere; the product of two channels;
    /// a fixed wave, for coefficients that vary in space; 1 where the channel moves; 1 everywhere.
    enum Kind { plain, potential, half_potential, spherical, product, wave, mask, one };
    Kind kind = plain;
    std::size_t channel = 0;
    std::size_t partner = 0; ///< The second factor of a product, or the number of a wave.

    [[nodiscard]] bool is_potential() const { return kind >= potential && kind <= spherical; }
    auto operator<=>(const Source&) const = default;
};

/// A fixed wave's number has one digit per axis in this base. Digit 0 is the constant, and
/// between walls digit 1 is a ramp.
constexpr std::size_t wave_digits = 21;

struct Tap {
    Shift shift{};
    float weight = 1;
};

struct View {
    Source source{};
    std::vector<Tap> taps{Tap{}};
    /// Tried against every channel nearby, and not only in its own channel's equation.
    bool common = false;
};

/// Indices into Terms::features and Terms::views.
struct Term {
    std::size_t feature = 0;
    std::size_t view = 0;
    bool operator==(const Term&) const = default;
};

struct Terms {
    std::size_t rows = 1; ///< Those of the grid if each has coefficients of its own, or else 1.
    std::vector<View> features{}; ///< The first is the constant 1.
    std::vector<View> views{};
    std::vector<std::vector<Term>> equations{}; ///< One per channel.
};

/// Every feature and view that may be chosen, and no equation.
Terms whole_dictionary(const Layout& layout, std::size_t rows, const Tuning& tuning);

/// Makes the sources that some views need, and reads the views off them.
class Sources {
  public:
    Sources(const Layout& layout, const std::vector<View>& views);

    [[nodiscard]] std::size_t size() const { return list_.size(); }
    [[nodiscard]] std::size_t index_of(const Source& source) const;

    /// One plane per source, with borders. Past a wall a control repeats, and an increment is 0.
    void make(const arma::fmat& channels, bool is_control, arma::fmat& sources) const;
    /// The transpose of make() for an increment.
    void gather(const arma::fmat& sources, arma::fmat& channels) const;

    /// Writes a view along `length` points from `place` in a plane.
    void read(std::size_t view, const arma::fmat& sources, std::size_t place, std::size_t length,
              float* out) const;

  private:
    [[nodiscard]] arma::fmat potential_of(Source::Kind kind, const float* plane,
                                          bool transposed) const;

    const Layout& layout_;
    std::vector<Source> list_;
    std::vector<std::vector<Product>> places_; ///< Of each view's taps.
    std::vector<std::vector<float>> weights_;
    arma::fmat inverse_squares_;
    arma::fmat inverse_roots_;
};

} // namespace wingbeat::internal
