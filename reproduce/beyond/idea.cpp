// The picture at the top of the README: what becomes of a random perturbation and of wingbeat's.
#include "common/testbed.hpp"

using namespace wingbeat;
using namespace wingbeat::reproduce;

int main(int argc, char** argv) {
    return run_program(argc, argv, {}, [](Settings settings) {
        constexpr std::size_t window = 60;
        constexpr std::size_t stride = 2;
        settings.states = 2;
        const Testbed testbed = lorenz_testbed(settings, 40);
        const Problem problem = testbed.problem(0, window);
        const arma::vec found =
            perturb(problem, {.method = Method::local, .runs = 24, .seed = settings.seed})
                .perturbations;
        const arma::vec random = random_vectors(found.n_elem, 1, settings.seed);

        Table table = settings.table("Perturbed forecast minus control, over the amplitude",
                                     {"vector", "time", "x", "difference", "size"});
        for (const auto& [name, vector] : {std::pair("random", random), std::pair("fast", found)}) {
            const arma::vec start = with_positive_peak(arma::normalise(vector));
            for (std::size_t step = 0; step <= window; step += stride) {
                const arma::vec evolved = IncrementOperator(testbed.problem(0, step))(start);
                for (std::size_t x = 0; x < evolved.n_elem; ++x) {
                    table.add(name, time_step * static_cast<double>(step), x, evolved(x),
                              arma::norm(evolved));
                }
            }
        }
        table.write(settings.output / "idea.csv");
        return 0;
    });
}
