#include "formats/netcdf/netcdf_copy.hpp"

namespace wingbeat::io {
namespace {

/// Of one member, if the variable has that dimension beyond `shape`.
template <class Number>
void put_values(const NetcdfFile& file, const NetcdfVariable& variable, Shape shape,
                std::size_t member, std::span<const double> values, const Gaps& gaps) {
    const std::size_t leading = variable.dimension_ids.size() - shape.size();
    shape.insert(shape.begin(), leading, 1);
    std::vector<Number> stored;
    std::size_t done = 0;
    auto other = gaps.others.begin();
    for_each_piece(variable, shape, true, [&](Shape start, const Shape& count, std::size_t size) {
        stored.resize(size);
        const auto marked = [gap = static_cast<Number>(gaps.usual)](double value) {
            const auto number = static_cast<Number>(value);
            return std::isnan(number) ? gap : number;
        };
        std::ranges::transform(values.subspan(done, size), stored.begin(), marked);
        for (; other != gaps.others.end() && other->first < done + size; ++other) {
            if (std::isnan(values[other->first])) {
                stored[other->first - done] = static_cast<Number>(other->second);
            }
        }
        start.front() += member;
        file.check(
            nc_put_vara(variable.group, variable.id, start.data(), count.data(), stored.data()));
        done += size;
    });
}

class CopyWriter : public Writer {
  public:
    CopyWriter(const Path& source, Layout layout)
        : source_(absolute(source)), layout_(std::move(layout)) {}

    void write(const Path& path, Content content, std::span<const double> values) override {
        const std::size_t members = values.size() / layout_.size();
        if (content == Content::members) {
            fill_in(path, layout_.variables,
                    write_frame(source_, path, layout_, content, members, values).gaps, values);
            return;
        }
        auto& [file, gaps] = prepared_[content];
        if (file < 0) {
            const Temporary scratch = scratch_beside(path);
            gaps = write_frame(source_, scratch.path(), layout_, content, members, values).gaps;
            file = open_to_read(scratch.path());
        }
        copy_open_file(file, path);
        if (file > sysconf(_SC_OPEN_MAX) / 4) { // Too many files are open for this one to stay so.
            file = Descriptor();
        }
        fill_in(path, layout_.variables, gaps, values);
    }

    double rehearse(const Path& trial, std::size_t members) override {
        return std::min(
            write_frame(source_, trial, layout_, Content::members, members, {}).passing_bytes,
            static_cast<double>(file_size(source_))); // It may be compressed.
    }

  private:
    Path source_;
    Layout layout_;
    /// All that passes through, in a file without a name.
    std::map<Content, std::pair<Descriptor, std::vector<Gaps>>> prepared_;
};

} // namespace

void fill_in(const Path& path, const Variables& variables, const std::vector<Gaps>& gaps,
             std::span<const double> values) {
    NetcdfFile file(path, NC_WRITE);
    int old_fill = 0;
    file.check(nc_set_fill(file.id(), NC_NOFILL, &old_fill));
    for (std::size_t member = 0; !values.empty(); ++member) {
        for (std::size_t index = 0; index < variables.size(); ++index) {
            const NetcdfVariable& variable = file.variable(variables[index].name);
            const std::span<const double> own = values.first(variables[index].size());
            const auto put = variable.type == NC_FLOAT ? put_values<float> : put_values<double>;
            put(file, variable, variables[index].shape, member, own, gaps[index]);
            update_ranges(file, variable, own);
            values = values.subspan(own.size());
        }
    }
    file.close();
}

std::shared_ptr<Writer> copy_netcdf(const Path& source, Layout layout) {
    return std::make_shared<CopyWriter>(source, std::move(layout));
}

} // namespace wingbeat::io
