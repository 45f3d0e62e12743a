// Fills the templates beside this file. A table that is not among the fresh ones is the stored one.
#include "common/settings.hpp"
#include "verdicts/pages/pages.hpp"

#include <set>

using namespace wingbeat;
using namespace wingbeat::reproduce;

namespace {

Table fresh_or_stored(const Settings& settings, const std::string& name) {
    const std::string file = name + ".csv";
    if (name.starts_with("paper/")) {
        return Table::read(settings.stored / file);
    }
    const Path fresh = settings.output / file;
    return Table::read(exists(fresh) ? fresh : settings.stored / "reference" / file);
}

/// Page -> template. Any template but these three is a further section of beyond.md.
std::map<std::string, std::string> templates_in(const Path& folder) {
    std::map<std::string, std::string> pages;
    std::set<Path> files(std::filesystem::directory_iterator(folder), {});
    for (const auto& [page, file] : {std::pair("README.md", "report.md"),
                                     {"beyond.md", "beyond.md"},
                                     {"headline.md", "headline.md"}}) {
        pages[page] = io::read_file(folder / file);
        files.erase(folder / file);
    }
    for (const Path& file : files) {
        if (file.extension() == ".md") {
            (pages["beyond.md"] += '\n') += io::read_file(file);
        }
    }
    return pages;
}

} // namespace

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](const Settings& settings) {
        const Tables tables = [&](const std::string& name) {
            return fresh_or_stored(settings, name);
        };
        Parts parts = paper_parts(tables);
        parts.merge(beyond_parts(tables));
        parts.merge(ensemble_parts(tables));
        create_directories(settings.output);
        for (const auto& [page, text] : templates_in(WINGBEAT_TEMPLATES)) {
            io::write_whole(settings.output / page, filled(text, parts, tables));
        }
        return 0;
    });
}
