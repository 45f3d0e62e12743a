#include "cli/inputs.hpp"

namespace wingbeat::cli {

void check_output(const Path& output, const std::vector<Path>& inputs) {
    for (const Path& input : inputs) {
        std::error_code absent;
        require(input.empty() ||
                    (!equivalent(input, output, absent) &&
                     weakly_canonical(absolute(input)) != weakly_canonical(absolute(output))),
                "the output {} would overwrite {}, which this command also uses", output.string(),
                input.string());
    }
    check_writable(output);
}

Option& declare_pairs(Parser& parser, Parser::Text name, Parser::Text form, Parser::Text help,
                      const std::function<void(const std::string&, const std::string&)>& set) {
    const auto read = [form, set](const std::string& text) {
        const std::size_t sign = text.find('=');
        require(sign > 0 && sign < text.size() - 1, "takes {}, not '{}'", form, text);
        set(text.substr(0, sign), text.substr(sign + 1));
    };
    return parser.add(name, form, Option::Takes::list, read, help);
}

void declare_selection(Parser& parser, Selection& selection, const std::string& variables_help) {
    parser.list("--variables", selection.variables, "NAME", variables_help);
    parser.index("--record", selection.record,
                 "Of several times in STATE: from 0, or back from -1");
    const auto times = [&selection](const std::string& text) {
        require(text == "last" || text == "all", "takes last or all, not '{}'", text);
        selection.times = text == "last" ? Times::last : Times::all;
    };
    parser
        .add("--perturb-times", "last|all", Option::Takes::one, times,
             "Of several times, all of which the model gets")
        .excludes("--record");
    parser.index("--member", selection.member, "Of an ensemble in STATE, counted like --record");
    declare_pairs(parser, "--units", "NAME=UNITS", "For a variable or coordinate of STATE",
                  [&selection](auto& name, auto& units) { selection.units[name] = units; });
}

Assignment assignment_in(const std::string& text, double (*number_in)(const std::string&)) {
    const std::size_t sign = text.rfind('=');
    return {sign == std::string::npos ? std::nullopt : std::optional(text.substr(0, sign)),
            number_in(text.substr(sign + 1))};
}

Option& declare_assignments(Parser& parser, Parser::Text name, Assignments& values,
                            Parser::Text form, Parser::Text help) {
    const auto read = [&values](const std::string& text) {
        try {
            values.push_back(assignment_in(text, finite_in));
        } catch (const std::invalid_argument&) {
            reject("takes NAME=NUMBER, not '{}'", text);
        }
    };
    return parser.add(name, form, Option::Takes::list, read, help);
}

Option& declare_built_in(Parser& parser, models::Choice& choice) {
    const Names names = mapped(models::built_in_models(), &models::BuiltIn::name);
    parser.group = "A built-in model";
    Option& model = parser.choice("--model", choice.name, names, "A built-in model").common();
    const char* window = "Its window, or that of the stand-in, as in 0.2 or 24h";
    parser.text("--time", choice.time, "TIME", window).common();
    parser.count("--records", choice.records, "Give the state at N equally spaced times")
        .needs("--model");
    const char* step = "The longest time step (0.01; the atmosphere finds its own)";
    parser.text("--dt", choice.dt, "TIME", step).needs("--model");
    parser.number("--forcing", choice.forcing, "F of lorenz96 (8)").needs("--model");
    parser.choice("--setup", choice.setup, {"physical", "paper"}, "Of shallow-water (physical)")
        .needs("--model");
    parser.count("--truncation", choice.truncation,
                 "Of the atmosphere or the stand-in: 21, 31 or 42");
    return model;
}

void select_for(const models::Choice& choice, const Path& path, Selection& selection) {
    if (!choice.name.empty() && format_of(files_in({path}).front()).named) {
        models::built_in_named(choice.name).select(selection);
    }
}

} // namespace wingbeat::cli
