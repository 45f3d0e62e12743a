#include "runner/results.hpp"

#include "runner/work_directory.hpp"

#include <glob.h>

namespace wingbeat::io {
namespace {

/// Pads each number with zeros. Decimals stay as they are, so that t0.25 sorts before t0.5. But
/// where all names share a start such as "exp1.", a counter follows it.
std::string sort_key(const std::string& name, std::size_t shared) {
    const auto digit = [&](std::size_t at) {
        return at < name.size() && name[at] >= '0' && name[at] <= '9';
    };
    std::string key;
    for (std::size_t at = 0, end = 0; at < name.size(); at = end) {
        for (end = at + 1; digit(at) && digit(end);) {
            ++end;
        }
        const bool decimals = digit(at - 2) && name[at - 1] == '.' &&
                              (at > shared || (name[at - 2] == '0' && !digit(at - 3)));
        if (digit(at) && decimals) {
            key.back() = '~'; // After t1.nc comes t1.5.nc.
        } else if (digit(at)) {
            key.append(20 - std::min<std::size_t>(20, end - at), '0');
        }
        key.append(name, at, end - at);
    }
    return key;
}

Paths in_natural_order(Paths paths) {
    std::size_t shared = std::string::npos;
    for (const Path& path : paths) {
        const std::string& first = paths.front().native();
        shared = std::min<std::size_t>(shared, std::ranges::mismatch(first, path.native()).in1 -
                                                   first.begin());
    }
    std::ranges::sort(paths, {}, [&](const Path& path) { return sort_key(path, shared); });
    return paths;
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
    return is_directory(path) ? files_matching(path, "*") : Paths(exists(path) ? 1 : 0, path);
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
    Paths files;
    for_each(in_natural_order(std::move(paths)),
             [&](const Path& path) { append(files, files_at(path)); });
    return files;
}

KeptResults::KeptResults(const Path& directory) : directory_(absolute(directory)) {
    create_directories(directory_);
    for (const auto& entry : std::filesystem::directory_iterator(directory_)) {
        earlier_.emplace(without_number(entry), entry);
    }
}

Path KeptResults::name_for(std::size_t run, std::span<const double> input,
                           const std::string& extension) const {
    return directory_ / fmt::format("{:06}-{}{}", run, fingerprint(input), extension);
}

Path KeptResults::same_input_as(const Path& name) const {
    const auto found = earlier_.find(without_number(name));
    return found == earlier_.end() ? Path() : found->second;
}

void KeptResults::keep(const Paths& files, const Path& name) {
    if (files.size() == 1) {
        move_or_copy(files.front(), name);
        return;
    }
    // Where their names alone do not give their order, each gets a numbered folder.
    const bool flat = in_natural_order(files) == files && all_of(files, [&](const Path& file) {
                          return file.parent_path() == files.front().parent_path();
                      });
    const Path all = unique_directory(WorkDirectory::runs(name.parent_path().parent_path()) / "");
    permissions(all, status(name.parent_path()).permissions());
    for (std::size_t index = 0; index < files.size(); ++index) {
        const Path folder = flat ? all : all / std::to_string(index + 1);
        create_directory(folder);
        move_or_copy(files[index], folder / files[index].filename());
    }
    publish(all, name);
}

} // namespace wingbeat::io
