// A program written for release bfbbd79, which uses all of its library. Never edit it to make it
// pass. The model multiplies by a weighted shift, whose singular values are 4, 3, 2 and 1.
#include <wingbeat/wingbeat.hpp>

#include <cstdio>

using namespace wingbeat;

namespace {

int failures = 0;

void expect(bool holds, unsigned line = __builtin_LINE()) {
    if (!holds) {
        std::printf("line %u does not hold\n", line);
        ++failures;
    }
}

bool near(const arma::mat& found, const arma::mat& wanted, double tolerance = 1e-8) {
    return arma::approx_equal(found, wanted, "absdiff", tolerance);
}

bool near(double found, double wanted) { return std::abs(found - wanted) < 1e-8; }

template <class Error, class Call> bool throws(Call call) {
    try {
        call();
    } catch (const Error&) {
        return true;
    }
    return false;
}

const arma::mat shift = {{0, 0, 0, 1}, {4, 0, 0, 0}, {0, 3, 0, 0}, {0, 0, 2, 0}};

Problem shift_problem() {
    const StateFunction forecast = [](const arma::vec& x) { return arma::vec(shift * x); };
    const Model model = each_state(forecast, 2);
    // By position, as a program may: new fields must come last.
    return {model,
            {1, 2, 3, 4},
            0.5,
            Norm{{}, {}, {}, {}},
            Grid{{Grid::Axis{4, true}}, {Grid::Field{{0}, {}}}},
            Ranks{0, 1, {}}};
}

void one_call() {
    const Result result = perturb(shift_problem());
    expect(near(result.growth(0), 4) && near(result.singular_values(0), 4));
    expect(near(arma::abs(result.perturbations), arma::vec{0.5, 0, 0, 0}));
    expect(result.method == Method::arnoldi && !result.explanation.empty());
    expect(result.dimension == 4 && result.stop_reason == "full_space" && result.model_runs == 6);
    expect(near(result.residual.value_or(1), 0) && !result.prediction_error && !result.noise);
    expect(result.warnings.empty());

    for (const Method method : {Method::arnoldi, Method::full, Method::local, Method::automatic}) {
        expect(method_named(name_of(method)) == method);
        const Result found = perturb(shift_problem(), {.method = method, .count = 2, .runs = 40});
        expect(near(found.growth, arma::vec{4, 3}, 1e-6) && found.model_runs <= 40);
    }

    std::size_t reported = 0;
    const Options by_position{Method::arnoldi,
                              1,
                              0,
                              2,
                              2,
                              Hessenberg::square,
                              arma::eye(4, 1),
                              arma::ones(4, 1),
                              7,
                              true,
                              1U << 30U,
                              std::filesystem::temp_directory_path(),
                              [&](std::size_t done, std::size_t) { reported = done; }};
    const Result checked = perturb(shift_problem(), by_position);
    expect(near(checked.growth(0), 4) && checked.noise == 0.0 && reported == checked.model_runs);
}

void norms() {
    Problem problem = shift_problem();
    problem.norm.weights = {4, 1, 4, 1};
    expect(near(perturb(problem).growth(0), 6));
    problem.norm = {.target = {0, 0, 0, 1}};
    expect(near(perturb(problem, {.method = Method::full}).growth(0), 2));
    problem.norm = {.transform = [](const arma::mat& x) { return arma::mat(2 * x); },
                    .inverse = [](const arma::mat& x) { return arma::mat(x / 2); }};
    expect(near(arma::norm(perturb(problem).perturbations), 0.25));
}

void errors() {
    Problem problem = shift_problem();
    expect(throws<ResourceError>([&] { perturb(problem, {.memory = 1}); }));
    problem.model = [](const arma::mat& x) { return arma::mat(x * arma::datum::nan); };
    expect(throws<ModelError>([&] { perturb(problem); }));
    problem.amplitude = 0;
    expect(throws<std::invalid_argument>([&] { perturb(problem); }));
}

void step_by_step() {
    IncrementOperator increments(shift_problem());
    expect(increments.size() == 4 && near(increments(arma::eye(4, 1)), shift.col(0)));
    expect(increments.runs() == 2 && near(evolved_increment_matrix(increments), shift));
    expect(near(increments.coordinates(shift), shift));
    expect(near(increments.increments(arma::eye(4, 2)), 0.5 * arma::eye(4, 2)));

    const Krylov krylov = block_arnoldi(increments, arma::eye(4, 1), 3, 5);
    expect(krylov.dimension() == 3 && krylov.dimension(2) == 2);
    expect(near(krylov.basis(), arma::eye(4, 4)) && near(krylov.hessenberg(), shift.head_cols(3)));
    expect(near(krylov.hessenberg(Hessenberg::square, 2), shift.submat(0, 0, 1, 1)));
    expect(near(krylov.residual(), 2) && near(krylov.residual(1), 4));
    expect(near(krylov.leading(2, Hessenberg::rectangular, 2).values, arma::vec{4, 3}));
    const auto [values, vectors] = SingularVectors(leading_singular_vectors(shift, 2));
    expect(near(values, arma::vec{4, 3}) && near(vectors, arma::eye(4, 2)));
}

void tools() {
    const Model decay =
        runge_kutta4([](const arma::vec& x) { return arma::vec(-x); }, 0.01, 100, 1);
    expect(near(decay(arma::ones(1, 1))(0), std::exp(-1.0)));
    expect(near(random_vectors(2, 1, 3), arma::vec{0.2589944156, -2.3893579013}));
    expect(near(random_vectors(2, 1, 3, Distribution::uniform),
                arma::vec{0.1439156171, 0.1731010242}));
    expect(near(random_vectors(2, 1, 3, Distribution::gaussian), random_vectors(2, 1, 3)));
    expect(near(chord_vectors(arma::rowvec{1, 2, 4, 8}, 2, 1, 2), arma::rowvec{4, 1}));

    const arma::mat members =
        centred_ensemble({1, 1}, arma::vec{2, 0.5}, Bounds{arma::vec{0, 0}, arma::vec{9, 9}});
    expect(near(members, {{2, 0}, {1.5, 0.5}}));

    expect(near(exponential_growth_rates(arma::vec{1, std::exp(1.0)}, 0.5)(0), 2));
    const auto [mean, error] = Estimate(mean_of({1, 3}));
    expect(near(mean, 2) && near(error, 1));
    const Estimate share = relative_growth_integral({1, 2}, {2, 4});
    expect(near(share.value, 0.5) && near(share.standard_error, 0));

    const arma::mat triangle = {{1, 2}, {0, 1}};
    expect(near(theorem1_bound(triangle, arma::eye(2, 1)), std::sqrt(2.0)));
    expect(near(lemma1_bound(triangle, arma::eye(2, 1)), 2));
    expect(near(departure_from_normality(triangle), 2));
    expect(near(non_normality_ratio(triangle), 4 / (1 + std::sqrt(2.0))));
}

} // namespace

int main() {
    one_call();
    norms();
    errors();
    step_by_step();
    tools();
    return failures;
}
