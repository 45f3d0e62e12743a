// The command line, as typed.
#pragma once

#include "formats/dataset.hpp"

#include <variant>

namespace wingbeat::cli {

using io::Names;
using io::Path;

struct BuiltInArguments {
    std::string name;
    std::optional<double> time;
    double dt = 0.01;
    double forcing = 8;
    std::string setup = "physical";
};

struct NormArguments {
    Path weights;
    Path target;
    Names variable_weights;
    bool area_weights = false;
    bool euclidean = false;
};

struct PerturbArguments {
    Path state;
    Path output;
    Path plot;
    Names variables;
    Names periodic;
    double amplitude = 0;
    NormArguments norm;

    std::string command;
    BuiltInArguments model;
    std::size_t jobs = 1;
    double timeout = 0;
    Path workdir;
    std::string memory;

    std::string method;
    std::string hessenberg = "rectangular";
    std::size_t count = 1;
    std::size_t runs = 0;
    std::size_t block = 0;
    std::size_t iterations = 0;
    std::uint64_t seed = 0;
    Path start;
    std::vector<Path> history;
    bool check_noise = false;
    bool json = false;
};

struct EnsembleArguments {
    Path state;
    Path perturbations;
    Path output;
    Names variables;
    Names lower;
    Names upper;
    double scale = 1;
};

struct ForecastArguments {
    Path state;
    Path output;
    Names variables;
    BuiltInArguments model;
    bool spin_up = false;
    std::size_t size = 0;
    std::uint64_t seed = 0;
};

/// A command, or the exit status after help, the version or a usage error has been printed.
using Arguments = std::variant<int, PerturbArguments, EnsembleArguments, ForecastArguments>;

Arguments parse_arguments(int argc, char** argv, bool quiet);

} // namespace wingbeat::cli
