#include "cli/built_in.hpp"
#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "wingbeat/errors.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::cli {
namespace {

/// Each variable under a leading dimension `time`.
io::Dataset as_records(const io::Dataset& state, const arma::mat& records) {
    io::Dataset all;
    for (const io::Variable& variable : state.variables) {
        for (arma::uword record = 0; record < records.n_cols; ++record) {
            std::copy_n(records.colptr(record) + state.offset_of(all.variables.size()),
                        variable.size(), std::back_inserter(all.values));
        }
        io::Variable stacked{variable.name, {records.n_cols}, {"time"}, variable.units};
        for (std::size_t axis = 0; axis < variable.shape.size(); ++axis) {
            if (variable.shape[axis] > 1) {
                stacked.shape.push_back(variable.shape[axis]);
                stacked.dimensions.push_back(variable.dimensions.empty()
                                                 ? fmt::format("axis{}", axis)
                                                 : variable.dimensions[axis]);
            }
        }
        if (std::ranges::count(variable.shape, 1) == 0) {
            stacked.attributes = variable.attributes;
            std::ranges::copy_if(variable.coordinates, std::back_inserter(stacked.coordinates),
                                 [](const auto& one) { return one->values.size() > 1; });
        }
        all.variables.push_back(stacked);
    }
    return all;
}

io::Dataset as_array(io::Shape shape, const arma::mat& records) {
    shape.insert(shape.begin(), records.n_cols);
    return {{{.shape = shape}}, {records.begin(), records.end()}};
}

class ForecastCommand : public Command {
  public:
    void declare(Parser& parser) override {
        parser.examples = "  wingbeat forecast --model atmosphere --spin-up --output state.nc\n"
                          "  wingbeat forecast state.nc later.nc --model atmosphere --time 24h";
        parser.path("STATE", state_, "Text, .npy or NetCDF").common();
        parser.path("OUTPUT,-o,--output", output_, "For the forecast").required();
        parser.list("--variables", variables_, "NAME", "The NetCDF variables that hold the state");
        model_.declare(parser).required();
        parser.group = "A first state";
        parser
            .flag("--spin-up", spin_up_,
                  "Start from the model's own state; --time is 15, or 100d for the atmosphere")
            .excludes("STATE")
            .excludes("--records");
        parser.count("--size", size_, "Variables of lorenz96 (40), or points along the basin (21)")
            .needs("--spin-up");
        parser.whole("--seed", seed_, "For the first noise (0)").needs("--spin-up");
    }

    void run() override {
        internal::require(spin_up_ || !state_.empty(), "give a state to start from, or --spin-up");
        check_output(output_, {state_});
        const io::StateFile state = spin_up_ ? spun_up() : given();
        arma::mat values(state.data().values);
        if (!spin_up_) {
            io::Remarks remarks;
            const Problem problem = model_.problem(state, 1, false, remarks);
            std::ranges::for_each(remarks.warnings, warn);
            values = problem.records ? arma::mat(problem.records(std::move(values)).slice(0))
                                     : problem.model(std::move(values));
        }
        if (!values.is_finite()) {
            throw ModelError("the forecast blew up to NaN or Inf; try a smaller --dt");
        }
        if (model_.choice().records == 0) {
            state.save_state(output_, span_of(values));
        } else {
            const io::Format* format = io::format_named_by(output_);
            const bool named = format != nullptr ? format->named : state.named();
            const io::StateFile all(named ? as_records(state.data(), values)
                                          : as_array(state.shape(), values),
                                    state.extension());
            all.save_state(output_, all.data().values);
        }
    }

  private:
    [[nodiscard]] io::StateFile spun_up() const {
        // Such a model finds its variables by their labels, which a plain array would lose.
        const bool labelled = !model_.model().norm.empty();
        const io::Format* format = io::format_named_by(output_);
        internal::require(!labelled || format == nullptr || format->named,
                          "a state of the {} needs names and coordinates; write it to a .nc file",
                          model_.choice().name);
        return io::StateFile(model_.model().spun_up(model_.choice(), size_, seed_),
                             labelled ? ".nc" : ".txt");
    }

    [[nodiscard]] io::StateFile given() const {
        io::Selection selection{variables_};
        model_.select(state_, selection);
        return {{state_}, selection};
    }

    Path state_;
    Path output_;
    Names variables_;
    BuiltInOptions model_;
    bool spin_up_ = false;
    std::size_t size_ = 0;
    std::uint64_t seed_ = 0;
};

} // namespace

std::unique_ptr<Command> forecast_command() { return std::make_unique<ForecastCommand>(); }

} // namespace wingbeat::cli
