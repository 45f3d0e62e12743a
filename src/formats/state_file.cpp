#include "formats/state_file.hpp"

#include "formats/selection.hpp"
#include "wingbeat/errors.hpp"
#include "wingbeat/support/require.hpp"
#include "wingbeat/support/resources.hpp"

#include <algorithm>
#include <cmath>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/resource.h>

namespace wingbeat::io {
namespace {

/// Only a format with fill values can keep the mark in its place for the model.
void note_undeclared_fill(Field& field, bool leave_out, Names& warnings) {
    const std::optional<double> mark = undeclared_fill(field.values);
    if (mark && leave_out) {
        warnings.push_back(fmt::format(
            "'{}' holds {:g}, which is taken as a fill value though no attribute says so",
            field.about.name, *mark));
        std::ranges::replace(field.values, *mark, NAN);
    } else if (mark) {
        warnings.push_back(fmt::format(
            "the state holds {:g}. If that is a fill value, its points need the weight 0", *mark));
    }
}

} // namespace

StateFile::StateFile(const std::vector<Path>& paths, Selection selection)
    : selection_(std::move(selection)) {
    const std::vector<OpenFile> files = open_all(paths);
    const auto chosen = chosen_variables(files, selection_.variables);
    const auto catalogues = catalogues_of(files);
    for (std::size_t index = 0; index < files.size(); ++index) {
        const Path& path = files[index].path;
        internal::require(
            std::ranges::none_of(
                parts_, [&](const Part& part) { return part.path.filename() == path.filename(); }),
            "two files of the state are named {}", path.filename().string());
        read_part(files[index], chosen[index]);
        const std::optional<Slice>& record = parts_.back().record;
        for (const Variable& variable : catalogues[index]) {
            catalogue_.push_back(record ? record->of(variable) : variable);
        }
    }
    for (const auto& [name, other] : selection_.output_names) {
        internal::require(std::ranges::count(data_.names(), name) > 0,
                          "--output-names {}={}: '{}' is not among the perturbed variables: {}",
                          name, other, name, fmt::join(data_.names(), ", "));
    }
}

void StateFile::read_part(const OpenFile& file, const std::vector<Variable>& chosen) {
    Part& part = parts_.emplace_back(Part{file.path, file.format});
    if (chosen.empty()) {
        return;
    }
    if (selection_.record) {
        part.record = chosen_record(file.path, chosen, *selection_.record);
    } else if (const auto last =
                   file.format->named ? chosen_record(file.path, chosen, -1) : std::nullopt;
               last && last->index > 0) {
        warnings_.push_back(fmt::format("{} holds {} times, and all of them count as one state; "
                                        "--record chooses one",
                                        file.path.string(), last->index + 1));
    }
    Layout layout{.record = part.record};
    for (const Variable& variable : chosen) {
        internal::require(variable.storage != Storage::integer,
                          "{}: '{}' holds integers, which cannot take a small perturbation; use "
                          "float32 or float64",
                          file.path.string(), variable.name);
        Field field = file.read(*file.own(variable), part.record);
        note_undeclared_fill(field, file.format->named, warnings_);
        layout.variables.push_back(field.about);
        data_.variables.push_back(part.record ? part.record->of(variable) : variable);
        part.size += field.values.size();
        if (data_.values.empty()) {
            data_.values = std::move(field.values);
        } else {
            data_.values.insert(data_.values.end(), field.values.begin(), field.values.end());
        }
    }
    data_.values.shrink_to_fit();
    part.writer = file.reader->writer(std::move(layout));
}

std::vector<Path> StateFile::paths() const {
    std::vector<Path> result(parts_.size());
    std::ranges::transform(parts_, result.begin(), &Part::path);
    return result;
}

bool StateFile::missing(std::size_t entry) const {
    return std::isnan(data_.values[entry]) && named();
}

std::pair<std::size_t, std::size_t> StateFile::range_of(const std::string& name) const {
    const std::size_t parts = named()           ? data_.variables.size()
                              : shape().empty() ? 1
                                                : shape().front();
    for (std::size_t part = 0; part < parts; ++part) {
        if (named() && data_.variables[part].name == name) {
            return {data_.offset_of(part), data_.offset_of(part + 1)};
        }
        if (!named() && std::to_string(part) == name) {
            return {part * size() / parts, (part + 1) * size() / parts};
        }
    }
    internal::require(
        named(),
        "there is no variable '{}': in an array, give an index below {} along the first axis", name,
        parts);
    internal::reject("there is no variable '{}' among the perturbed ones: {}", name,
                     fmt::join(data_.names(), ", "));
}

std::optional<Field> StateFile::field(const std::string& name, const Variable& beside) const {
    const Variable* variable = name.empty() ? nullptr : find_near(catalogue_, name, beside);
    for (const Part& part : parts_) {
        if (variable != nullptr && (variable->file.empty() || variable->file == part.path.stem())) {
            const OpenFile file(part.path);
            if (const Variable* own = file.own(*variable)) {
                return Field{*variable, file.read(*own, part.record).values};
            }
        }
    }
    return std::nullopt;
}

std::string StateFile::extension() const {
    if (parts_.size() != 1) {
        return "";
    }
    const Format* format = parts_.front().format;
    const std::string own = path().extension();
    const bool plain =
        own.size() > 1 && std::all_of(own.begin() + 1, own.end(),
                                      [](unsigned char c) { return std::isalnum(c) != 0; });
    // A format with a single extension insists on it: NumPy adds .npy to any other name.
    const Format* promised = format_named_by(path());
    return plain && format->extensions.size() > 1 && (promised == nullptr || promised == format)
               ? own
               : format->extensions.front();
}

void StateFile::write_parts(const Path& path, Content content,
                            std::span<const double> values) const {
    if (parts_.size() > 1) {
        create_directories(path);
    }
    for (const Part& part : parts_) {
        const Path target = parts_.size() > 1 ? path / part.path.filename() : path;
        if (part.writer) {
            part.writer->write(target, content, values.first(part.size));
        } else {
            Original(part.path).copy_to(target);
        }
        values = values.subspan(part.size);
    }
}

void StateFile::write_state(const Path& path, std::span<const double> values) const {
    write_parts(path, Content::state, values);
}

void StateFile::write_increment(const Path& path, std::span<const double> values) const {
    Values known(values.begin(), values.end());
    for (std::size_t entry = 0; entry < size(); ++entry) {
        known[entry] = std::isfinite(data_.values[entry]) ? known[entry] : 0;
    }
    write_parts(path, Content::increment, known);
}

std::shared_ptr<Writer> StateFile::writer_for(const Path& path) const {
    const Format* format = format_named_by(path);
    if (parts_.size() == 1 && (format == nullptr || format == parts_.front().format)) {
        return parts_.front().writer;
    }
    format = format != nullptr      ? format
             : fallback_ != nullptr ? fallback_
                                    : format_named_by("state.nc");
    internal::require(
        format->create != nullptr,
        "cannot write {}: only a state in one {} file can give one; write .nc or .npy",
        path.string(), format->name);
    return format->create(data_.variables);
}

void StateFile::save_state(const Path& path, std::span<const double> values) const {
    write_whole(path,
                [&](const Path& part) { writer_for(path)->write(part, Content::state, values); });
}

void StateFile::write_increments(const Path& path, std::span<double> values) const {
    const Format* format = format_named_by(path);
    const double gap = format == nullptr || format->named ? NAN : 0;
    for (std::size_t entry = 0; entry < values.size(); ++entry) {
        values[entry] = missing(entry % size()) ? gap : values[entry];
    }
    write_whole(path,
                [&](const Path& part) { writer_for(path)->write(part, Content::members, values); });
}

void StateFile::check_increments(const Path& path, std::size_t count) const {
    check_writable(path);
    count = std::clamp<std::size_t>(count, 1, size());
    const ScratchFile trial(path);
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
