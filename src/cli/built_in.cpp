#include "cli/built_in.hpp"

namespace wingbeat::cli {

Option& BuiltInOptions::declare(Parser& parser) {
    Names names;
    for (const models::BuiltIn& model : models::built_in_models()) {
        names.push_back(model.name);
    }
    parser.group = "A built-in model";
    Option& model = parser.choice("--model", choice_.name, names, "A built-in model").common();
    parser
        .text("--time", choice_.time, "TIME",
              "Its window, or that of the stand-in, as in 0.2 or 24h")
        .common();
    parser.count("--records", choice_.records, "Give the state at N equally spaced times")
        .needs("--model");
    parser
        .text("--dt", choice_.dt, "TIME",
              "The longest time step (0.01; the atmosphere finds its own)")
        .needs("--model");
    parser.number("--forcing", choice_.forcing, "F of lorenz96 (8)").needs("--model");
    parser.choice("--setup", choice_.setup, {"physical", "paper"}, "Of shallow-water (physical)")
        .needs("--model");
    parser.count("--truncation", choice_.truncation,
                 "Of the atmosphere or the stand-in: 21, 31 or 42");
    return model;
}

std::string BuiltInOptions::description() const {
    const auto number = [](const std::string& text, const char* otherwise) {
        const models::Duration time(text.empty() ? otherwise : text, "");
        return time.unit ? time.seconds() / 3600 : time.number;
    };
    return fmt::format("{} {} {} {} {}{}", choice_.name, number(choice_.time, "1"),
                       number(choice_.dt, "0.01"), choice_.forcing, choice_.setup,
                       choice_.truncation > 0 ? fmt::format(" T{}", choice_.truncation) : "");
}

void BuiltInOptions::select(const Path& path, io::Selection& selection) const {
    if (!chosen() || !io::format_of(io::files_in({path}).front()).named) {
        return;
    }
    selection.norm = selection.norm.empty() ? model().norm : selection.norm;
    if (selection.variables.empty() &&
        model().variables.size() > 1) { // A single one may have any name.
        selection.variables = model().variables;
    }
}

Problem BuiltInOptions::problem(const io::StateFile& state, std::size_t threads, bool adjoint,
                                io::Remarks& remarks) const {
    models::Choice choice = choice_;
    choice.threads = threads;
    choice.adjoint = adjoint;
    return model().problem(choice, state, remarks);
}

} // namespace wingbeat::cli
