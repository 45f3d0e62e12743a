#include "cli/built_in.hpp"
#include "cli/commands.hpp"
#include "cli/inputs.hpp"
#include "wingbeat/errors.hpp"
#include "wingbeat/support/require.hpp"

namespace wingbeat::cli {

void run_forecast(const ForecastArguments& given) {
    internal::require(given.spin_up || !given.state.empty(),
                      "give a state to start from, or --spin-up");
    check_output(given.output, {given.state});
    const io::StateFile state =
        given.spin_up
            ? io::StateFile(spun_up_state(given.model, given.size, given.seed))
            : io::StateFile(given.state, variables_for(given.model, given.state, given.variables));
    arma::mat values(state.data().values);
    if (!given.spin_up) {
        values = built_in_problem(given.model, state, 1).model(std::move(values));
    }
    if (!values.is_finite()) {
        throw ModelError("the forecast blew up to NaN or Inf; try a smaller --dt");
    }
    const io::Format format = io::format_named_by(given.output)
                                  .value_or(given.spin_up ? io::Format::text : state.format());
    io::write_whole(given.output, [&](const Path& part) {
        state.write_state(part, format, {values.memptr(), values.n_elem});
    });
}

} // namespace wingbeat::cli
