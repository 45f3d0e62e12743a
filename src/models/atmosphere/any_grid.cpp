#include "models/atmosphere/any_grid.hpp"

#include "models/atmosphere/atmosphere.hpp"
#include "models/atmosphere/coupling.hpp"
#include "wingbeat/errors.hpp"
#include "wingbeat/support/parallel.hpp"

#include <future>

namespace wingbeat::models::atmosphere {
namespace {

constexpr std::array<std::size_t, 3> truncations{21, 31, 42};

/// The core's control forecast from a state.
struct Control {
    std::shared_ptr<const Coupling> coupling;
    Linearisation linear;
    Vector surface;

    Control(std::shared_ptr<const Coupling> of, Window window)
        : coupling(std::move(of)), linear(coupling->core(), coupling->start(), window) {
        if (!arma::vec(linear.end()).is_finite()) {
            throw ModelError("the built-in atmosphere blew up from this state");
        }
        surface = coupling->surface_at(linear.end());
    }
};

/// Long vectors are taken one at a time and in place, for they may fill much of the memory.
Model from_long(std::function<Vector(const double*)> map) {
    return [map = std::move(map)](const arma::mat& block) {
        arma::mat all;
        for (arma::uword column = 0; column < block.n_cols; ++column) {
            all.insert_cols(column, arma::vec(map(block.colptr(column))));
        }
        return all;
    };
}

Model to_long(std::size_t size, std::function<void(const Vector&, double*)> map) {
    return [size, map = std::move(map)](const arma::mat& block) {
        arma::mat all(size, block.n_cols, arma::fill::zeros);
        for (arma::uword column = 0; column < block.n_cols; ++column) {
            map({block.begin_col(column), block.end_col(column)}, all.colptr(column));
        }
        return all;
    };
}

StandIn stand_in_of(std::function<Control()> run, std::size_t size) {
    // The control runs at the first call, and all copies share it.
    const auto at = std::async(std::launch::deferred, std::move(run)).share();
    const auto tangent = [at](Vector x) { return at.get().linear.tangent(std::move(x)); };
    const auto adjoint = [at](Vector x) { return at.get().linear.adjoint(std::move(x)); };
    return {.tangent = on_columns(tangent, internal::available_threads()),
            .transpose = on_columns(adjoint, internal::available_threads()),
            .reduce = from_long([at](auto x) { return at.get().coupling->reduce(x); }),
            .reduce_transpose = to_long(
                size, [at](auto& x, auto y) { at.get().coupling->reduce_transposed(x, y); }),
            .expand = to_long(
                size, [at](auto& x, auto y) { at.get().coupling->expand(at.get().surface, x, y); }),
            .expand_transpose = from_long([at](auto x) {
                return at.get().coupling->expand_transposed(at.get().surface, x);
            })};
}

/// The one that was asked for, or else the highest up to `usual` that the state's grid is made for.
std::size_t truncation_for(const Air& air, std::size_t asked, std::size_t usual) {
    std::size_t chosen = truncations[0];
    for (const std::size_t truncation : truncations) {
        const bool suits = static_cast<double>(truncation) <= 1.15 * air.matching_truncation;
        chosen = suits && truncation <= usual ? truncation : chosen;
    }
    chosen = asked > 0 ? asked : chosen;
    internal::require(static_cast<double>(chosen) <= air.finest_truncation,
                      "the state is too coarse for the atmosphere: its points are {:.1f} degrees "
                      "apart, and T{} needs {:.1f} or less{}",
                      air.spacing, chosen, 180 / (static_cast<double>(chosen) + 0.5),
                      air.finest_truncation >= truncations[0] ? "; lower --truncation" : "");
    return chosen;
}

Design design_of(const Choice& choice) {
    internal::require(choice.truncation == 0 ||
                          std::ranges::count(truncations, choice.truncation) > 0,
                      "--truncation is 21, 31 or 42, not {}", choice.truncation);
    Design design;
    design.truncation = choice.truncation > 0 ? choice.truncation : design.truncation;
    design.longest_step =
        choice.dt.empty() ? design.longest_step : Duration(choice.dt, "--dt").seconds();
    return design;
}

/// Diffusion is what models differ in most. A sharp filter, which spares all but the shortest
/// waves, raises the share of the best log growth on Dinosaur from 0.93 to 0.97.
std::vector<Design> variants_of(const Design& first) {
    std::vector<Design> designs(3, first);
    designs[1].order = 8;
    designs[1].diffusion = 10 / day;
    designs[2].diffusion = 1 / (3 * hour);
    return designs;
}

std::string ground_of(const Air& air) {
    const bool given =
        air.orography.present() && (!air.ps.present() || air.orography.points == air.ps.points);
    return given              ? "the orography " + air.orography.holder.variable
           : air.ps.present() ? "the orography that balances " + air.ps.holder.variable
                              : "flat ground";
}

fields::Dataset spun_up_air(const Choice& choice, std::size_t size, std::uint64_t seed) {
    constexpr double usual_time = 100 * day; // The eddies have their full strength after 60.
    internal::require(size == 0, "the size of the atmosphere is set by --truncation, not --size");
    const Atmosphere atmosphere(design_of(choice));
    return atmosphere.labelled(atmosphere.spun_up(
        choice.time.empty() ? usual_time : Duration(choice.time, "--time").seconds(), seed));
}

} // namespace

Problem model_for(const Choice& choice, const State& state, Remarks& remarks) {
    internal::require(!choice.time.empty(),
                      "--model needs --time, the length of the window, as in 24h");
    const double seconds = Duration(choice.time, "--time").seconds();
    const std::size_t legs = std::max<std::size_t>(choice.records, 1);
    fields::checked_size({legs, state.size()}, "each forecast");
    Design design = design_of(choice);
    const auto air = std::make_shared<Air>(state, remarks);
    internal::require(
        air->others.empty(),
        "the atmosphere is dry, and forecasts only the winds, the temperature and the "
        "surface pressure; leave out {}",
        fields::listed(air->others));
    design.truncation = truncation_for(*air, choice.truncation, design.truncation);
    const auto coupling = std::make_shared<Coupling>(air, design);
    const Window window = coupling->core()->window(coupling->start(), seconds, legs);
    remarks.notes.push_back(
        fmt::format("Model: the dry atmosphere at T{} on {} levels for {:g} h, over {}",
                    design.truncation, design.levels, seconds / hour, ground_of(*air)));

    Problem problem{.window = seconds / hour, .time_unit = "hours"};
    problem.model = [=, threads = choice.threads](arma::mat states) {
        internal::parallel_for(states.n_cols, threads, [&](std::size_t member) {
            double* values = states.colptr(member);
            coupling->export_to(coupling->core()->forecast(coupling->import_from(values), window),
                                values);
        });
        return states;
    };
    if (choice.records > 0) {
        problem.records = [=, threads = choice.threads](const arma::mat& states) {
            arma::cube all(states.n_rows, legs, states.n_cols, arma::fill::value(arma::datum::nan));
            internal::parallel_for(states.n_cols, threads, [&](std::size_t member) {
                const auto keep = [&](std::size_t record, const Vector& now) {
                    coupling->export_to(now, all.slice_colptr(member, record));
                };
                coupling->core()->record(coupling->import_from(states.colptr(member)), window, legs,
                                         keep);
            });
            return all;
        };
    }
    problem.stand_ins = {stand_in_of([=] { return Control(coupling, window); }, air->size)};
    problem.stand_ins[0].exact = true;
    return problem;
}

std::vector<StandIn> stand_ins_for(const Choice& choice, const State& state,
                                   const WindowOfOutput& output, Remarks& remarks) {
    const double given = choice.time.empty() ? 0 : Duration(choice.time, "--time").seconds();
    const auto seconds = [given, output] {
        const double found = given > 0 || !output ? given : output().value_or(0);
        if (!(found > 0)) {
            throw ModelError("the model's output does not tell the length of the window; give it, "
                             "as in --time 24h");
        }
        return found;
    };
    Design first = design_of(choice);
    const auto air = std::make_shared<Air>(state, remarks);
    first.truncation = truncation_for(*air, choice.truncation, truncations.back());
    first.heating = false;
    remarks.notes.push_back(fmt::format("Stand-in: the dry atmosphere at T{}, over {}",
                                        first.truncation, ground_of(*air)));

    return fields::mapped(variants_of(first), [&](const Design& design) {
        const auto run = [=] {
            const auto coupling = std::make_shared<Coupling>(air, design);
            return Control(coupling, coupling->core()->window(coupling->start(), seconds()));
        };
        return stand_in_of(run, air->size);
    });
}

std::vector<StandIn> stand_ins_by_method(const std::string& method, bool has_runs,
                                         const Choice& choice, const State& state,
                                         const WindowOfOutput& output, Remarks& remarks) {
    // Whoever gives the window or the truncation for a model of their own means the stand-in.
    const bool automatic = method == "auto" || (method.empty() && has_runs);
    const bool meant = !choice.time.empty() || choice.truncation > 0;
    if (method == "stand-in" || (automatic && meant)) {
        return stand_ins_for(choice, state, output, remarks);
    }
    internal::require(!meant, "--time and --truncation need --model, or the stand-in: give --runs, "
                              "and no other --method");
    if (automatic && !state.selection().norm.empty()) {
        try {
            Remarks with_it = remarks;
            std::vector<StandIn> stand_ins = stand_ins_for(choice, state, output, with_it);
            remarks = with_it;
            return stand_ins;
        } catch (const std::invalid_argument& error) {
            remarks.notes.push_back(fmt::format("No stand-in: {}", error.what()));
        }
    }
    return {};
}

} // namespace wingbeat::models::atmosphere

namespace wingbeat::models {

BuiltIn atmosphere_entry() {
    BuiltIn entry;
    entry.name = "atmosphere";
    entry.norm = "energy";
    entry.problem = atmosphere::model_for;
    entry.spun_up = atmosphere::spun_up_air;
    return entry;
}

} // namespace wingbeat::models
