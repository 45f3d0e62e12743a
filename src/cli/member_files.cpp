#include "cli/member_files.hpp"

namespace wingbeat::cli {

std::string MemberFiles::name(std::size_t member) const {
    const char* kind = !in_pairs ? "member" : member % 2 == 0 ? "plus" : "minus";
    return fmt::format("{}{:03}{}", kind, (in_pairs ? member / 2 : member) + 1, state.extension());
}

std::vector<Path> MemberFiles::files() const {
    std::vector<Path> all;
    const std::vector<Path> parts = state.paths();
    for (std::size_t member = 0; member < count; ++member) {
        for (const Path& part : parts) {
            all.push_back(parts.size() > 1 ? name(member) / part.filename() : Path(name(member)));
        }
    }
    return all;
}

void MemberFiles::check() const {
    std::error_code error;
    create_directories(directory, error);
    require(!error, "cannot create the directory {}: {}", directory.string(), error.message());
    check_writable(directory / ".part");
    state.check_states(directory, count);
    for (const Path& file : files()) {
        if (exists((directory / file).parent_path())) {
            check_output(directory / file, inputs);
        }
    }
}

void MemberFiles::write(const std::function<arma::vec(std::size_t)>& values_of) const {
    const Temporary parts(unique_directory(directory / ".part-"));
    for (std::size_t member = 0; member < count; ++member) {
        state.write_state(parts.path() / name(member), span_of(values_of(member)));
    }
    for (const Path& file : files()) {
        create_directory((directory / file).parent_path());
        publish(parts.path() / file, directory / file);
    }
    if (exists(directory / name(count))) {
        warn("the directory also holds further members, from an earlier ensemble");
    }
}

void MemberFiles::print_summary() const {
    fmt::print("Wrote {} members to {}: {} to {}.\n", count, directory.string(), name(0),
               name(count - 1));
}

} // namespace wingbeat::cli
