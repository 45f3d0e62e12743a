#include "formats/netcdf/netcdf_file.hpp"

#include <array>
#include <fstream>

namespace wingbeat::io {
namespace {

/// Walks the header of CDF-1, CDF-2 or CDF-5. Sizes are doubles, so that none can overflow.
class ClassicHeader {
  public:
    ClassicHeader(const Path& path, int version)
        : name_(path.string()), stream_(path, std::ios::binary),
          held_(static_cast<double>(file_size(path))), count_bytes_(version == 5 ? 8 : 4),
          offset_bytes_(version == 1 ? 4 : 8) {}

    void check() {
        skip(4);
        const double records = number(count_bytes_);
        std::vector<double> lengths;
        for (std::size_t left = list_length(); left > 0; --left) {
            skip_name();
            lengths.push_back(number(count_bytes_));
        }
        skip_attributes();

        double fixed_end = 0;
        double first_record_end = 0;
        std::vector<double> record_parts;
        for (std::size_t left = list_length(); left > 0; --left) {
            skip_name();
            double bytes = 1;
            bool per_record = false;
            for (std::size_t axes = count(); axes > 0; --axes) {
                const std::size_t dimension = count();
                require_sound(dimension < lengths.size());
                per_record = per_record || lengths[dimension] == 0;
                bytes *= std::max(lengths[dimension], 1.0);
            }
            skip_attributes();
            bytes *= type_size();
            skip(count_bytes_);
            double& end = per_record ? first_record_end : fixed_end;
            end = std::max(end, number(offset_bytes_) + bytes);
            if (per_record) {
                record_parts.push_back(bytes);
            }
        }
        double record = 0;
        for (const double part : record_parts) {
            record += record_parts.size() == 1 ? part : padded(part);
        }
        const double claimed =
            std::max(fixed_end, records > 0 ? first_record_end + (records - 1) * record : 0);
        require(claimed <= held_,
                "{} is truncated: its header claims {:.0f} bytes, but it holds {:.0f}", name_,
                claimed, held_);
    }

  private:
    static double padded(double bytes) { return 4 * std::ceil(bytes / 4); }

    void require_sound(bool holds) const {
        require(holds, "{} is truncated, or its NetCDF header is damaged", name_);
    }

    double number(int bytes) {
        double value = 0;
        for (; bytes > 0; --bytes) {
            value = 256 * value + stream_.get();
        }
        require_sound(stream_.good());
        return value;
    }

    std::size_t count() {
        const double value = number(count_bytes_);
        require_sound(value <= held_);
        return static_cast<std::size_t>(value);
    }

    std::size_t list_length() {
        skip(4);
        return count();
    }

    double type_size() {
        constexpr std::array<double, 11> sizes{1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
        const double type = number(4);
        require_sound(type >= 1 && type <= sizes.size());
        return sizes.at(static_cast<std::size_t>(type) - 1);
    }

    void skip(double bytes) {
        require_sound(bytes <= held_);
        stream_.seekg(static_cast<std::streamoff>(padded(bytes)), std::ios::cur);
    }

    void skip_name() {
        constexpr double longest_name = 256;
        const double length = number(count_bytes_);
        require_sound(length >= 1 && length <= longest_name);
        skip(length);
    }

    void skip_attributes() {
        for (std::size_t left = list_length(); left > 0; --left) {
            skip_name();
            const double size = type_size();
            skip(size * number(count_bytes_));
        }
    }

    std::string name_;
    std::ifstream stream_;
    double held_;
    int count_bytes_;
    int offset_bytes_;
};

} // namespace

void check_classic_length(const Path& path) {
    const std::string magic = read_file(path, 4);
    if (magic.starts_with("CDF")) {
        ClassicHeader(path, magic.back()).check();
    }
}

} // namespace wingbeat::io
