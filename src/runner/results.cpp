#include "runner/results.hpp"

#include "runner/run_directory.hpp"
#include "runner/work_directory.hpp"

#include <algorithm>
#include <fmt/core.h>
#include <glob.h>

namespace wingbeat::io {
namespace {

/// Pads each number with zeros. Decimals stay as they are, so that 0.25 sorts before 0.5.
std::string sort_key(const std::string& name) {
    std::string key;
    bool after_number = false;
    for (std::size_t at = 0; at < name.size();) {
        const std::size_t digits =
            std::min(name.find_first_not_of("0123456789", at), name.size()) - at;
        const bool decimals = after_number && name[at - 1] == '.';
        key += digits == 0 ? name.substr(at, 1)
               : decimals  ? name.substr(at, digits)
                           : fmt::format("{:0>20}", name.substr(at, digits));
        after_number = digits > 0 || (after_number && name[at] == '.' && name[at - 1] != '.');
        at += std::max<std::size_t>(digits, 1);
    }
    return key;
}

Paths files_at_each(Paths paths) {
    std::ranges::sort(paths, {}, [](const Path& path) { return sort_key(path); });
    Paths files;
    for (const Path& path : paths) {
        std::ranges::copy(files_at(path), std::back_inserter(files));
    }
    return files;
}

std::string without_number(const Path& name) {
    const std::string text = name.filename();
    return text.substr(text.find('-') + 1);
}

/// The target of a link may change later.
void move_or_copy(const Path& file, const Path& name) {
    if (is_symlink(file) || hard_link_count(file) > 1 ||
        canonical(file.parent_path()) != file.parent_path()) {
        write_whole(name, [&](const Path& part) { copy_file(file, part); });
    } else {
        publish(file, name);
    }
}

} // namespace

Paths files_at(const Path& path) {
    if (!is_directory(path)) {
        return exists(path) ? Paths{path} : Paths{};
    }
    return files_matching(path, "*");
}

Paths files_matching(const Path& directory, const std::string& pattern) {
    std::string escaped;
    for (const char letter : directory.native()) {
        escaped += letter == '/' ? std::string("/") : std::string{'\\', letter};
    }
    glob_t matches{};
    glob((escaped + '/' + pattern).c_str(), GLOB_NOSORT, nullptr, &matches);
    Paths paths(matches.gl_pathv, matches.gl_pathv + matches.gl_pathc);
    globfree(&matches);
    return files_at_each(std::move(paths));
}

KeptResults::KeptResults(const Path& directory) {
    if (!directory.empty()) {
        directory_ = absolute(directory);
        create_directories(directory_);
        for (const auto& entry : std::filesystem::directory_iterator(directory_)) {
            earlier_.emplace(without_number(entry), entry);
        }
    }
}

Path KeptResults::name_for(std::size_t run, std::span<const double> input,
                           const std::string& extension) const {
    return directory_.empty()
               ? Path()
               : directory_ / fmt::format("{:06}-{}{}", run, fingerprint(input), extension);
}

Path KeptResults::twin_of(const Path& name) const {
    const auto twin = earlier_.find(without_number(name));
    return twin == earlier_.end() ? Path() : twin->second;
}

void KeptResults::keep(const Paths& files, const Path& name) {
    if (files.size() == 1) {
        move_or_copy(files.front(), name);
        return;
    }
    // A folder for each file preserves both their order and their names.
    const Path all = unique_directory(WorkDirectory::runs(name.parent_path().parent_path()) / "");
    for (std::size_t index = 0; index < files.size(); ++index) {
        const Path folder = all / std::to_string(index + 1);
        create_directory(folder);
        move_or_copy(files[index], folder / files[index].filename());
    }
    publish(all, name);
}

} // namespace wingbeat::io
