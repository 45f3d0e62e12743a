// What the learnt dynamics may be made of. Each term is a feature of the control times a view of
// the increment d:
//
//     d'[channel] = sum of  coefficient * feature(control) * view(d).
//
// A view is a short stencil on a sheet, and a sheet is a channel, perhaps smoothed.
#pragma once

#include "wingbeat/methods/learned/planes.hpp"

namespace wingbeat::internal {

struct Sheet {
    /// Blurred by a Gaussian; divided by a Helmholtz operator, by the Laplacian, and by that of a
    /// sphere; the product of two channels; a fixed wave, for coefficients that vary in space.
    enum Kind { plain, blurred, screened, potential, spherical, product, wave, mask, one };
    Kind kind;
    std::size_t channel = 0;
    std::size_t partner = 0; ///< The second factor of a product, or the number of a wave.

    [[nodiscard]] bool is_smoothed() const { return kind >= blurred && kind <= spherical; }
    [[nodiscard]] auto key() const { return std::tuple(kind, channel, partner); }
};

struct Tap {
    Shift shift;
    float weight;
};

struct View {
    Sheet sheet;
    std::vector<Tap> taps;
    /// Tried against every channel nearby, and not only in its own channel's equation.
    bool common = false;
};

/// Indices into Dictionary::features and Dictionary::views.
struct Term {
    std::size_t feature;
    std::size_t view;
    bool operator==(const Term&) const = default;
};

struct Dictionary {
    std::vector<View> features; ///< The first is the constant 1.
    std::vector<View> views;
};

/// A fixed wave's number has one digit per axis in this base. Digit 0 is the constant.
constexpr std::size_t wave_digits = 21;

/// If `rows` is 1, all rows share their coefficients, and terms must tell them apart.
Dictionary whole_dictionary(const Planes& planes, std::size_t rows);

/// The part that the terms of all channels use, with the terms renumbered to it.
Dictionary used_part(const Dictionary& whole, std::vector<std::vector<Term>>& terms);

} // namespace wingbeat::internal
