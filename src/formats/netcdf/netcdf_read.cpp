#include "fields/time.hpp"
#include "formats/netcdf/netcdf_copy.hpp"

namespace wingbeat::io {
namespace {

/// WRF and MPAS spell their times out.
bool is_spelt_time(const NetcdfVariable& variable) {
    return variable.type == NC_CHAR && variable.about.shape.size() == 2 &&
           is_like(variable.about.name, "times xtime");
}

Values spelt_times(const NetcdfFile& file, const NetcdfVariable& variable) {
    std::string text(checked_size(variable.about.shape, file.name()), ' ');
    file.check(nc_get_var_text(variable.group, variable.id, text.data()));
    Values times;
    for (std::size_t at = 0; at < text.size(); at += variable.about.shape[1]) {
        times.push_back(seconds_at(text.substr(at, variable.about.shape[1])).value_or(NAN));
    }
    return times;
}

class NetcdfReader : public Reader {
  public:
    NetcdfReader(const Path& path, bool valid_only)
        : path_(absolute(path)), file_(std::make_shared<NetcdfFile>(path)),
          valid_only_(valid_only) {
        std::string known = NetcdfVariable{file_->id()}.text("coordinates");
        for (const NetcdfVariable& variable : file_->variables()) {
            variables_.push_back(variable.about);
            variables_.back().purpose = variable.numeric() ? Purpose::field : Purpose::coordinate;
            if (const Variable& about = variable.about; is_spelt_time(variable)) {
                const std::string units = "seconds since 1970-01-01";
                variables_.back() = {about.name, {about.shape[0]}, {about.dimensions[0]}, units};
                variables_.back().attributes["units"] = units;
                known += ' ' + about.name;
            }
        }
        classify(known);
    }

    Values read(std::size_t index, const Slice& slice) override {
        const auto file = file_ ? file_ : std::make_shared<NetcdfFile>(path_);
        const NetcdfVariable& variable = file->variable(variables_[index].name);
        if (!variable.numeric()) {
            return is_spelt_time(variable)
                       ? slice.of(Field{variables_[index], spelt_times(*file, variable)})
                       : Values();
        }
        Values values = read_raw(*file, variable, slice);
        Encoding(variable).decode(values,
                                  valid_only_ && variables_[index].purpose != Purpose::coordinate);
        return values;
    }

    void close() override { file_.reset(); }

    [[nodiscard]] std::shared_ptr<Writer> writer(Layout layout) const override {
        return copy_netcdf(path_, std::move(layout));
    }

  private:
    Path path_;
    std::shared_ptr<NetcdfFile> file_;
    bool valid_only_;
};

} // namespace

bool is_netcdf(std::string_view first_bytes) {
    const auto hdf_at = [&](std::size_t user_block) {
        return first_bytes.find("\x89HDF", user_block) == user_block;
    };
    return any_of(std::array{0, 512, 1024, 2048}, hdf_at) ||
           (first_bytes.starts_with("CDF") && first_bytes.size() > 3 && first_bytes[3] >= 1 &&
            first_bytes[3] <= 5);
}

/// The valid range makes values missing in the state only: a forecast may leave it.
std::unique_ptr<Reader> open_netcdf(const Path& path, const std::optional<Expected>& expected) {
    return std::make_unique<NetcdfReader>(path, !expected);
}

} // namespace wingbeat::io
