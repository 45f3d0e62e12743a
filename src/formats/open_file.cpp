#include "formats/open_file.hpp"

#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <cstring>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace wingbeat::io {

OpenFile::OpenFile(Path file, const std::optional<Expected>& expected)
    : path(std::move(file)), format(&format_of(path)), reader(format->open(path, expected)) {}

const Variable* OpenFile::own(const Variable& variable) const {
    if (!format->named) {
        return variables().data();
    }
    const bool prefixed = !variable.file.empty() && variable.name != variable.file;
    return find_near(variables(), variable.name.substr(prefixed ? variable.file.size() + 1 : 0));
}

Field OpenFile::read(const Variable& variable, const std::optional<Slice>& slice) const {
    return {slice ? slice->of(variable) : variable,
            reader->read(static_cast<std::size_t>(&variable - variables().data()), slice)};
}

std::vector<Path> files_in(const std::vector<Path>& paths) {
    std::vector<Path> files;
    for (const Path& path : paths) {
        if (!is_directory(path)) {
            files.push_back(path);
            continue;
        }
        std::vector<Path> inside;
        for (const auto& entry : std::filesystem::directory_iterator(path)) {
            if (!entry.is_directory() && !entry.path().filename().string().starts_with('.')) {
                inside.push_back(entry.path());
            }
        }
        internal::require(!inside.empty(), "the directory {} holds no files", path.string());
        std::ranges::sort(inside, [](const Path& one, const Path& other) {
            return strverscmp(one.c_str(), other.c_str()) < 0;
        });
        files.insert(files.end(), inside.begin(), inside.end());
    }
    internal::require(!files.empty(), "no file was named");
    return files;
}

std::vector<OpenFile> open_all(const std::vector<Path>& paths,
                               const std::optional<Expected>& expected) {
    std::vector<OpenFile> files;
    for (const Path& path : files_in(paths)) {
        files.emplace_back(path, expected);
    }
    return files;
}

void reject_missing(const std::vector<OpenFile>& files, const std::string& name,
                    const std::string& advice) {
    Names names;
    for (const OpenFile& file : files) {
        for (const Variable& variable : file.variables()) {
            if (std::ranges::count(names, variable.name) == 0) {
                names.push_back(variable.name);
            }
        }
    }
    internal::reject("{}{} has no variable '{}'; it has {}{}", files.front().path.string(),
                     files.size() > 1 ? ", with the files beside it," : "", name,
                     fmt::join(names, ", "), advice);
}

} // namespace wingbeat::io
