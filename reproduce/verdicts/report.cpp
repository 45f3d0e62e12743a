// Fills the templates: paper/report.md, and for what goes beyond the paper each beyond/*.md as a
// section. A table that is not among the fresh ones is the stored one.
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

std::string sections_in(const Path& folder) {
    std::string text;
    for (const Path& file : std::set<Path>(std::filesystem::directory_iterator(folder), {})) {
        if (file.extension() == ".md") {
            (text += '\n') += io::read_file(file);
        }
    }
    return text;
}

int write_pages(const Settings& settings) {
    const Path templates = WINGBEAT_TEMPLATES;
    const Tables tables = [&](const std::string& name) { return fresh_or_stored(settings, name); };
    Parts parts = paper_parts(tables);
    const auto write = [&](const char* page, const std::string& text) {
        create_directories(settings.output);
        io::write_whole(settings.output / page, filled(text, parts, tables));
    };
    write("README.md", io::read_file(templates / "paper/report.md"));
    if (settings.only != "paper") {
        for (const PartMaker make : part_makers()) {
            parts.merge(make(tables));
        }
        const std::string sections = sections_in(templates / "beyond");
        parts["contents"] = contents_of(sections);
        write("beyond.md", io::read_file(templates / "verdicts/beyond.md") + sections);
        write("headline.md", io::read_file(templates / "verdicts/headline.md"));
    }
    return 0;
}

} // namespace

int main(int argc, char** argv) { return run_program(argc, argv, {}, write_pages); }
