#pragma once

#include "wingbeat/methods/learned/dictionary.hpp"
#include "wingbeat/methods/learned/sphere.hpp"

namespace wingbeat::internal {

/// Makes the sheets that some views need, from one plane per channel.
class Sheets {
  public:
    Sheets(const Planes& planes, const Waves& waves, const std::vector<View>& views);

    [[nodiscard]] const std::vector<Sheet>& list() const { return list_; }
    [[nodiscard]] std::size_t index_of(const Sheet& sheet) const;

    /// One plane per sheet, with borders. Past a wall a control repeats, and an increment is 0.
    void make(const arma::fmat& channels, bool is_control, arma::fmat& sheets) const;

    /// The transpose of make() for an increment.
    void gather(const arma::fmat& sheets, arma::fmat& channels) const;

    /// Writes a view along `length` points from `place` in a plane.
    struct Reader {
        std::vector<Product> places;
        std::vector<float> weights;
    };
    [[nodiscard]] Reader reader(const View& view) const;
    void read(const Reader& view, const arma::fmat& sheets, std::size_t place, std::size_t length,
              float* out) const;

  private:
    void make_wave(std::size_t number, float* plane) const;

    const Planes& planes_;
    const Waves& waves_;
    std::vector<Sheet> list_;
    std::array<arma::fvec, 3> smoothings_;
    std::optional<SphericalPotential> sphere_;
};

} // namespace wingbeat::internal
