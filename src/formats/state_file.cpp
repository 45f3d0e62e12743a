#include "formats/state_file.hpp"

#include "fields/counterparts.hpp"
#include "fields/selection.hpp"
#include "wingbeat/errors.hpp"
#include "wingbeat/support/resources.hpp"

#include <sys/resource.h>

namespace wingbeat::io {
namespace {

const Reader& reader_of(const State::Part& part) { return dynamic_cast<Reader&>(*part.source); }

/// An array does not name its variables, so it gets their list unless they are the usual ones.
Variable as_one_array(const State& state) {
    Variable joint{.shape = state.shape()};
    const Sources sources = mapped(state.parts(), &State::Part::source);
    const auto usual = [&] {
        return filtered(catalogue_of(sources), [&](auto& one) { return is_usual(one, sources); });
    };
    if (state.named() && !sources.empty() && names_of(usual()) != state.data().names()) {
        joint.attributes["variables"] = list_of_variables(state.data().names());
    }
    return joint;
}

} // namespace

StateFile::StateFile(const std::vector<Path>& paths, const Selection& selection)
    : State(open_all(paths, {}, !selection.variables.empty()), selection) {
    const auto output = [](const Part& part, const Slice& slice) {
        const Layout layout{
            mapped(part.variables, [&](const Variable& one) { return slice.of(one); }), slice};
        return part.variables.empty() ? Output{}
                                      : Output{reader_of(part).writer(layout), layout.size()};
    };
    std::set<Path> names;
    for (const Part& part : parts()) {
        const Path own = Path(part.source->name).filename();
        require(names.insert(own).second, "two files of the state are named {}", own.string());
        perturbed_.push_back(output(part, part.slice));
        inputs_.push_back(has_earlier_times() ? output(part, part.input) : perturbed_.back());
    }
}

std::string StateFile::extension() const {
    if (parts().size() != 1) {
        return "";
    }
    const Format* format = reader_of(parts().front()).format;
    const std::string own = Path(name()).extension();
    const bool plain =
        own.size() > 1 && all_of(own.substr(1), [](unsigned char c) { return std::isalnum(c); });
    // A format with a single extension insists on it: NumPy adds .npy to any other name.
    const Format* promised = format_named_by(name());
    return plain && format->extensions.size() > 1 && (promised == nullptr || promised == format)
               ? own
               : format->extensions.front();
}

void StateFile::write_parts(const std::vector<Output>& outputs, const Path& path, Content content,
                            std::span<const double> values) const {
    if (outputs.size() > 1) {
        create_directories(path);
    }
    for (std::size_t index = 0; index < outputs.size(); ++index) {
        const Path source = parts()[index].source->name;
        const Path target = outputs.size() > 1 ? path / source.filename() : path;
        if (outputs[index].writer) {
            outputs[index].writer->write(target, content, values.first(outputs[index].size));
        } else {
            copy_open_file(open_to_read(source), target);
        }
        values = values.subspan(outputs[index].size);
    }
}

void StateFile::write_state(const Path& path, std::span<const double> values) const {
    const Dataset all = has_earlier_times() ? with_earlier_times(values) : Dataset();
    write_parts(inputs_, path, Content::state, has_earlier_times() ? all.values : values);
}

void StateFile::check_states(const Path& directory, std::size_t count) const {
    const Temporary trial = scratch_beside(directory / ("state" + extension()));
    write_state(trial.path(), data().values);
    double bytes = 0;
    for (const Path& file : files_in({trial.path()})) {
        constexpr double block = 4096;
        bytes += block * std::ceil(static_cast<double>(file_size(file)) / block);
    }
    internal::require_disk(directory, bytes * static_cast<double>(count - 1), "the members");
}

void StateFile::write_increment(const Path& path, std::span<const double> values) const {
    Values known(values.begin(), values.end());
    for (std::size_t entry = 0; entry < size(); ++entry) {
        known[entry] = std::isfinite(data().values[entry]) ? known[entry] : 0;
    }
    write_parts(perturbed_, path, Content::increment, known);
}

std::shared_ptr<Writer> StateFile::writer_for(const Path& path) const {
    const Format* format = format_named_by(path);
    if (parts().size() == 1 && (format == nullptr || format == reader_of(parts().front()).format)) {
        return perturbed_.front().writer;
    }
    format = format != nullptr      ? format
             : fallback_ != nullptr ? fallback_
                                    : format_named_by("state.nc");
    require(format->create != nullptr,
            "cannot write {}: only a state in one {} file can give one; write .nc or .npy",
            path.string(), format->name);
    return format->create(format->named ? data().variables : Variables(1, as_one_array(*this)));
}

void StateFile::save_state(const Path& path, std::span<const double> values) const {
    write_whole(path,
                [&](const Path& part) { writer_for(path)->write(part, Content::state, values); });
}

void StateFile::write_increments(const Path& path, std::span<double> values) const {
    const double gap = keeps_names(path) ? NAN : 0;
    for (std::size_t entry = 0; entry < values.size(); ++entry) {
        values[entry] = missing(entry % size()) ? gap : values[entry];
    }
    write_whole(path,
                [&](const Path& part) { writer_for(path)->write(part, Content::members, values); });
}

void StateFile::check_increments(const Path& path, std::size_t count) const {
    check_writable(path);
    count = std::clamp<std::size_t>(count, 1, size());
    const Temporary trial = scratch_beside(path);
    const double bytes = writer_for(path)->rehearse(trial.path(), count) +
                         static_cast<double>(count * size() * sizeof(double));
    internal::require_disk(absolute(trial.path()).parent_path(), bytes, "the output");
    rlimit limit{};
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && bytes > static_cast<double>(limit.rlim_cur)) {
        throw ResourceError(fmt::format(
            "the output would take {}, but ulimit -f allows {}", internal::format_bytes(bytes),
            internal::format_bytes(static_cast<double>(limit.rlim_cur))));
    }
}

} // namespace wingbeat::io
