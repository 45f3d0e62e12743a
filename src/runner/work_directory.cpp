#include "runner/work_directory.hpp"

#include <bit>
#include <fcntl.h>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sys/file.h>
#include <unistd.h>

namespace wingbeat::io {
namespace {

constexpr int work_format = 1;

nlohmann::json stored_inputs(const Path& manifest) {
    const auto stored = nlohmann::json::parse(read_file(manifest), nullptr, false);
    require(stored.contains("format") && stored["format"].is_number_integer(),
            "{} is damaged: it gives no format version", manifest.string());
    require(stored["format"] == work_format,
            "{} has format version {}, but this wingbeat reads version {}", manifest.string(),
            stored["format"].dump(), work_format);
    require(stored.contains("inputs") && stored["inputs"].is_object(),
            "{} is damaged: it lists no inputs", manifest.string());
    return stored["inputs"];
}

void require_same_inputs(const Path& path, const nlohmann::json& before,
                         const nlohmann::json& now) {
    const auto unused = [](const Path& results) { return !exists(results) || is_empty(results); };
    nlohmann::json all = before;
    all.update(now);
    for (const auto& [name, ignored] : all.items()) {
        const bool same = before.value(name, nlohmann::json("")) == now.value(name, "");
        // A command that has given no result yet may still be corrected.
        const bool corrected = name == "--adjoint"
                                   ? unused(WorkDirectory::adjoints(path))
                                   : (name == "--run" || name.starts_with("--run-")) &&
                                         unused(WorkDirectory::forecasts(path));
        require(same || corrected,
                "the work directory {} was made from other inputs: {} differs. Use "
                "another directory, or remove this one",
                path.string(), name);
    }
}

void adopt(const Path& path, const WorkDirectory::Inputs& inputs) {
    const Path manifest = path / "wingbeat.json";
    const Path forecasts = WorkDirectory::forecasts(path);
    // Through text and back, because a command need not be valid UTF-8.
    const std::string text = nlohmann::json{{"format", work_format}, {"inputs", inputs}}.dump(
        2, ' ', false, nlohmann::json::error_handler_t::replace);
    const nlohmann::json now = nlohmann::json::parse(text)["inputs"];
    nlohmann::json before;
    if (exists(manifest)) {
        before = stored_inputs(manifest);
        require_same_inputs(path, before, now);
    } else {
        require(
            !exists(forecasts) && !exists(WorkDirectory::runs(path)) &&
                !exists(WorkDirectory::adjoints(path)),
            "{} holds 'forecasts', 'adjoints' or 'runs', but is not a work directory of wingbeat",
            path.string());
    }
    if (before != now) {
        write_whole(manifest, text + '\n');
    }
    std::error_code still_in_use;
    remove_all(WorkDirectory::runs(path), still_in_use);
    create_directories(forecasts);
    create_directories(WorkDirectory::runs(path));
}

std::uint64_t mixed_in(std::uint64_t hash, std::uint64_t word) {
    constexpr std::uint64_t golden = 0x9e3779b97f4a7c15U;
    hash = (hash ^ word) * golden;
    hash = (hash ^ hash >> 32U) * golden;
    return hash ^ hash >> 29U;
}

} // namespace

std::string fingerprint(std::span<const double> values) {
    std::uint64_t hash = values.size();
    for (const double value : values) {
        hash = mixed_in(hash, std::isnan(value) ? 1 : std::bit_cast<std::uint64_t>(value));
    }
    return fmt::format("{:016x}", hash);
}

std::string fingerprint(const Path& file) {
    std::ifstream stream(file, std::ios::binary);
    std::uint64_t hash = file_size(file);
    while (stream) {
        std::uint64_t word = 0;
        stream.read(reinterpret_cast<char*>(&word), sizeof word);
        hash = mixed_in(hash, word);
    }
    return fmt::format("{:016x}", hash);
}

WorkDirectory::WorkDirectory(const Path& path, const Inputs& inputs) {
    std::error_code error;
    create_directories(path, error);
    require(!error, "cannot create the work directory {}: {}", path.string(), error.message());
    lock_ = Descriptor(open(path.c_str(), O_RDONLY | O_CLOEXEC));
    // Any other failure means that this file system has no locks.
    require(flock(lock_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK,
            "another wingbeat is using the work directory {}", path.string());
    adopt(path, inputs);
}

} // namespace wingbeat::io
