#include "cli/commands.hpp"
#include "runner/blas_start.hpp"
#include "runner/interrupt.hpp"
#include "runner/launcher.hpp"
#include "wingbeat/errors.hpp"

#include <csignal>

using namespace wingbeat;
using namespace wingbeat::cli;

namespace {

std::vector<CommandEntry> commands() {
    return {{"perturb", "Find the changes to a state that grow fastest", perturb_command()},
            {"ensemble", "Write centred pairs of ensemble members", ensemble_command()},
            {"ensemble",
             "With --run or --model: choose members that score well",
             chosen_ensemble_command(),
             {"--run", "--model", "--from", "--correlation"}},
            {"sensitivity", "Find what a forecast quantity is most sensitive to",
             sensitivity_command()},
            {"forecast", "Run a built-in model from file to file", forecast_command()}};
}

int fail(int status, const char* message) {
    fmt::print(stderr, "wingbeat: {}\n", message);
    return status;
}

} // namespace

int main(int argc, char** argv) {
    try {
        // So that neither the number of cores nor of jobs changes the answer.
        io::start_blas();
        std::signal(SIGXFSZ, SIG_IGN); // A limit on file sizes then shows as a failed write.
        if (const auto command = parse(commands(), {argv + 1, argv + argc}, io::is_worker_rank())) {
            command->run();
        }
        return 0;
    } catch (const io::Interrupted& interrupt) {
        fail(0, "interrupted");
        std::signal(interrupt.signal, SIG_DFL);
        std::raise(interrupt.signal);
        return 128 + interrupt.signal;
    } catch (const ModelError& error) {
        return fail(1, error.what());
    } catch (const std::bad_alloc&) {
        return fail(2, "out of memory; see --memory");
    } catch (const std::exception& error) {
        return fail(2, error.what());
    }
}
