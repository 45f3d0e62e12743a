#include "runner/command_text.hpp"

#include <fstream>

namespace wingbeat::io {
namespace {

/// A letter, a digit, or one of `signs`.
bool is_plain(unsigned char letter, std::string_view signs) {
    return std::isalnum(letter) != 0 || letter >= 0x80 ||
           contains(signs, static_cast<char>(letter));
}

std::string quoted_variable(const char* name, char quote) {
    const std::string variable = fmt::format("${{{}}}", name);
    return quote == '"'    ? variable
           : quote == '\'' ? "'\"" + variable + "\"'"
                           : '"' + variable + '"';
}

void add_words(std::string_view text, std::set<std::string>& words) {
    for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
        for (end = start; end < text.size() && is_plain(text[end], "/._-+");) {
            ++end;
        }
        std::string_view word = text.substr(start, end - start);
        if (!word.empty() && start > 0 && contains(std::string_view("$})"), text[start - 1])) {
            word.remove_prefix(std::min(word.find('/'), word.size() - 1) + 1); // $HERE/../data
        }
        if (!word.empty() && word.find_first_not_of("0123456789.+-eEdD") != std::string::npos) {
            words.emplace(word);
        }
    }
}

void add_words_of_text_file(const Path& path, std::set<std::string>& words) {
    constexpr std::uintmax_t largest = 128 << 10;
    std::error_code not_a_file;
    if (const std::uintmax_t size = file_size(path, not_a_file); !not_a_file && size <= largest) {
        std::string text(size, '\0');
        std::ifstream(path, std::ios::binary).read(text.data(), static_cast<std::streamsize>(size));
        if (text.find('\0') == std::string::npos) {
            add_words(text, words);
        }
    }
}

} // namespace

std::set<Path> mentioned_paths(const std::string& command) {
    constexpr std::size_t most_files = 200;
    constexpr std::size_t most_words = 20000;
    std::set<std::string> words;
    add_words(command, words);
    for (const std::string& word : std::set(words)) {
        add_words_of_text_file(word, words);
    }
    std::error_code unreadable;
    std::size_t files = 0;
    for (const auto& entry : std::filesystem::directory_iterator(".", unreadable)) {
        if (++files > most_files || words.size() > most_words) {
            break;
        }
        add_words_of_text_file(entry, words);
    }
    std::set<Path> paths;
    for (const std::string& word : words) {
        if (word.front() != '/') {
            paths.insert(Path(word).lexically_normal());
        }
    }
    return paths;
}

std::string with_files(const std::string& command, const Path& input, const Path& output) {
    const bool plain = all_of(input.native() + output.native(),
                              [](char one) { return is_plain(one, "/._-+,:@"); });
    require(plain || command.find("<<") == std::string::npos,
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
