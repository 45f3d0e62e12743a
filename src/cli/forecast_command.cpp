#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "wingbeat/errors.hpp"

namespace wingbeat::cli {
namespace {

/// Each variable under a leading dimension `time`.
Dataset as_records(const Dataset& state, const arma::mat& records) {
    Dataset all;
    for (const Variable& variable : state.variables) {
        for (arma::uword record = 0; record < records.n_cols; ++record) {
            std::copy_n(records.colptr(record) + state.offset_of(all.variables.size()),
                        variable.size(), std::back_inserter(all.values));
        }
        Variable stacked{variable.name, {records.n_cols}, {"time"}, variable.units};
        for (std::size_t axis = 0; axis < variable.shape.size(); ++axis) {
            if (variable.shape[axis] > 1) {
                stacked.shape.push_back(variable.shape[axis]);
                stacked.dimensions.push_back(variable.dimensions.empty()
                                                 ? fmt::format("axis{}", axis)
                                                 : variable.dimensions[axis]);
            }
        }
        if (!contains(variable.shape, 1)) {
            stacked.attributes = variable.attributes;
            stacked.coordinates =
                filtered(variable.coordinates, [](auto& one) { return one->values.size() > 1; });
        }
        all.variables.push_back(stacked);
    }
    return all;
}

Dataset as_array(Shape shape, const arma::mat& records) {
    shape.insert(shape.begin(), records.n_cols);
    return {{{.shape = shape}}, {records.begin(), records.end()}};
}

class ForecastCommand : public Command {
    void declare(Parser& parser) override {
        parser.examples = "  wingbeat forecast --model atmosphere --spin-up --output state.nc\n"
                          "  wingbeat forecast state.nc later.nc --model atmosphere --time 24h";
        parser.path("STATE", state_, "Text, .npy or NetCDF").common();
        parser.path("OUTPUT,-o,--output", output_, "For the forecast").required();
        parser.list("--variables", variables_, "NAME", "The NetCDF variables that hold the state");
        declare_built_in(parser, choice_).required();
        parser.group = "A first state";
        const char* help =
            "Start from the model's own state; --time is 15, or 100d for the atmosphere";
        parser.flag("--spin-up", spin_up_, help).excludes("STATE").excludes("--records");
        parser.count("--size", size_, "Variables of lorenz96 (40), or points along the basin (21)")
            .needs("--spin-up");
        parser.whole("--seed", seed_, "For the first noise (0)").needs("--spin-up");
    }

    void run() override {
        require(spin_up_ || !state_.empty(), "give a state to start from, or --spin-up");
        check_output(output_, {state_});
        const StateFile state = spin_up_ ? spun_up() : given();
        arma::mat values(state.data().values);
        if (!spin_up_) {
            Remarks remarks;
            const Problem problem =
                models::built_in_named(choice_.name).problem(choice_, state, remarks);
            for_each(remarks.warnings, warn);
            values = problem.records ? arma::mat(problem.records(std::move(values)).slice(0))
                                     : problem.model(std::move(values));
        }
        if (!values.is_finite()) {
            throw ModelError("the forecast blew up to NaN or Inf; try a smaller --dt");
        }
        if (choice_.records == 0) {
            state.save_state(output_, span_of(values));
        } else {
            const StateFile all(keeps_names(output_, state.named())
                                    ? as_records(state.data(), values)
                                    : as_array(state.shape(), values),
                                state.extension());
            all.save_state(output_, all.data().values);
        }
    }

    [[nodiscard]] StateFile spun_up() const {
        const models::BuiltIn& model = models::built_in_named(choice_.name);
        // Such a model finds its variables by their labels, which a plain array would lose.
        const bool labelled = !model.norm.empty();
        require(!labelled || keeps_names(output_),
                "a state of the {} needs names and coordinates; write it to a .nc file",
                model.name);
        return StateFile(model.spun_up(choice_, size_, seed_), labelled ? ".nc" : ".txt");
    }

    [[nodiscard]] StateFile given() const {
        Selection selection{variables_};
        select_for(choice_, state_, selection);
        return {{state_}, selection};
    }

    Path state_, output_;
    Names variables_;
    models::Choice choice_;
    bool spin_up_ = false;
    std::size_t size_ = 0;
    std::uint64_t seed_ = 0;
};

} // namespace

std::unique_ptr<Command> forecast_command() { return std::make_unique<ForecastCommand>(); }

} // namespace wingbeat::cli
