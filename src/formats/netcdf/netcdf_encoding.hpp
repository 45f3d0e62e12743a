#pragma once

#include "formats/netcdf/netcdf_file.hpp"

namespace wingbeat::io {

/// How stored numbers map to values, by the CF conventions and the netCDF user guide.
class Encoding {
  public:
    explicit Encoding(const NetcdfVariable& variable);

    /// Both test the stored number, before it is unpacked.
    [[nodiscard]] bool is_fill(double raw) const;
    [[nodiscard]] bool is_valid(double raw) const;
    [[nodiscard]] double unpack(double raw) const { return unsigned_of(raw) * scale_ + offset_; }

    /// In place, with NaN for what is missing.
    void decode(Values& values, bool valid_only) const;

  private:
    [[nodiscard]] double unsigned_of(double raw) const { return raw < 0 ? raw + wrap_ : raw; }

    Values fills_;
    double scale_, offset_;
    double wrap_ = 0; ///< Under _Unsigned, what a negative number is short of its value.
    double least_, greatest_;
    bool range_is_unpacked_ = false;
};

} // namespace wingbeat::io
