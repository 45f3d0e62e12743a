#include "cli/inputs.hpp"

#include "wingbeat/support/require.hpp"

#include <fmt/format.h>

namespace wingbeat::cli {

void warn(const std::string& text) {
    if (!text.empty()) {
        fmt::print(stderr, "wingbeat: warning: {}\n", text);
    }
}

void check_output(const Path& output, const std::vector<Path>& inputs) {
    for (const Path& input : inputs) {
        std::error_code absent;
        internal::require(input.empty() || (!equivalent(input, output, absent) &&
                                            weakly_canonical(absolute(input)) !=
                                                weakly_canonical(absolute(output))),
                          "the output {} would overwrite {}, which this command also uses",
                          output.string(), input.string());
    }
    io::check_writable(output);
}

Option& declare_pairs(Parser& parser, std::string name, const std::string& form, std::string help,
                      const std::function<void(const std::string&, const std::string&)>& set) {
    const auto read = [form, set](const std::string& text) {
        const std::size_t sign = text.find('=');
        internal::require(sign > 0 && sign < text.size() - 1, "takes {}, not '{}'", form, text);
        set(text.substr(0, sign), text.substr(sign + 1));
    };
    return parser.add(std::move(name), form, Option::Takes::list, read, std::move(help));
}

void declare_selection(Parser& parser, io::Selection& selection,
                       const std::string& variables_help) {
    parser.list("--variables", selection.variables, "NAME", variables_help);
    parser.index("--record", selection.record,
                 "Of several times in STATE: from 0, or back from -1");
    const auto times = [&selection](const std::string& text) {
        internal::require(text == "last" || text == "all", "takes last or all, not '{}'", text);
        selection.times = text == "last" ? io::Times::last : io::Times::all;
    };
    parser
        .add("--perturb-times", "last|all", Option::Takes::one, times,
             "Of several times, all of which the model gets")
        .excludes("--record");
    parser.index("--member", selection.member, "Of an ensemble in STATE, counted like --record");
    declare_pairs(parser, "--units", "NAME=UNITS", "For a variable or coordinate of STATE",
                  [&selection](auto& name, auto& units) { selection.units[name] = units; });
}

Option& declare_assignments(Parser& parser, std::string name, io::Assignments& values,
                            std::string form, std::string help) {
    const auto read = [&values](const std::string& text) {
        const std::size_t sign = text.rfind('=');
        try {
            values.push_back(
                {sign == std::string::npos ? std::nullopt : std::optional(text.substr(0, sign)),
                 finite_in(text.substr(sign + 1))});
        } catch (const std::invalid_argument&) {
            internal::reject("takes NAME=NUMBER, not '{}'", text);
        }
    };
    return parser.add(std::move(name), std::move(form), Option::Takes::list, read, std::move(help));
}

arma::mat increments_in(const Path& path, const io::StateFile& state) {
    const io::Values values = io::read_increments(state, path);
    return {values.data(), state.size(), values.size() / state.size()};
}

} // namespace wingbeat::cli
