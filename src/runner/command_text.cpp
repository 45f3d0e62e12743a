#include "runner/command_text.hpp"

#include "wingbeat/support/require.hpp"

#include <algorithm>

namespace wingbeat::io {
namespace {

bool needs_no_quotes(const Path& path) {
    return std::ranges::all_of(path.native(), [](unsigned char letter) {
        return std::isalnum(letter) != 0 || letter >= 0x80 ||
               std::string_view("/._-+,:@").find(static_cast<char>(letter)) != std::string::npos;
    });
}

std::string quoted_variable(const char* name, char quote) {
    const std::string variable = fmt::format("${{{}}}", name);
    return quote == '"'    ? variable
           : quote == '\'' ? "'\"" + variable + "\"'"
                           : '"' + variable + '"';
}

} // namespace

std::string with_files(const std::string& command, const Path& input, const Path& output) {
    const bool plain = needs_no_quotes(input) && needs_no_quotes(output);
    internal::require(plain || command.find("<<") == std::string::npos,
                      "a here-document cannot take the special characters in {}; give a --workdir "
                      "whose path has none",
                      input.string());
    std::string result;
    char quote = 0;
    for (std::size_t at = 0; at < command.size(); ++at) {
        const bool is_input = command.compare(at, 4, "{in}") == 0;
        if (is_input || command.compare(at, 5, "{out}") == 0) {
            result += plain ? (is_input ? input : output).string()
                            : quoted_variable(is_input ? "WINGBEAT_IN" : "WINGBEAT_OUT", quote);
            at += is_input ? 3 : 4;
            continue;
        }
        result += command[at];
        const bool escape = command[at] == '\\' && quote != '\'';
        if ((escape && at + 1 < command.size()) || command.compare(at, 2, "${") == 0) {
            result += command[++at];
        } else if (command[at] == quote) {
            quote = 0;
        } else if (quote == 0 && (command[at] == '"' || command[at] == '\'')) {
            quote = command[at];
        }
    }
    return result;
}

} // namespace wingbeat::io
