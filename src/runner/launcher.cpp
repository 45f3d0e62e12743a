#include "runner/launcher.hpp"

#include "wingbeat/support/parallel.hpp"

#include <cstring>
#include <sched.h>
#include <thread>
#include <unistd.h>

namespace wingbeat::io {
namespace {

std::optional<std::size_t> first_number(std::initializer_list<const char*> variables) {
    for (const char* name : variables) {
        if (const char* value = std::getenv(name)) {
            return std::strtoul(value, nullptr, 10);
        }
    }
    return {};
}

/// Spaces separate the `starts`.
bool starts_with_any(std::string_view text, const char* starts) {
    return any_of(words_of(starts),
                  [&](std::string_view start) { return text.starts_with(start); });
}

bool set_by_launcher(std::string_view setting) {
    constexpr const char* starts =
        "PMI_ PMIX_ OMPI_COMM_WORLD_ OMPI_UNIVERSE_SIZE= OMPI_APP_CTX_ OMPI_NUM_APP_CTX= "
        "OMPI_FIRST_RANKS= OMPI_FILE_LOCATION= OMPI_COMMAND= OMPI_ARGV= OMPI_WORLD_ OMPI_MCA_orte_ "
        "OMPI_MCA_ess OMPI_MCA_pmix= OMPI_MCA_initial_wdir= OMPI_MCA_num_procs= "
        "OMPI_MCA_mpi_oversubscribe= OMPI_MCA_shmem_RUNTIME_QUERY_hint= PRTE_LAUNCHED= HYDI_ "
        "SLURM_STEP SLURM_PMIX SLURM_MPI_TYPE= MPI_LOCALRANKID= MPI_LOCALNRANKS=";
    return starts_with_any(setting, starts) &&
           !starts_with_any(setting, "PMIX_MCA_ PMIX_INSTALL_PREFIX=");
}

} // namespace

const Launched& launched() {
    static const Launched at_start = [] {
        const auto rank = first_number({"OMPI_COMM_WORLD_RANK", "PMIX_RANK", "PMI_RANK"});
        const auto count = first_number({"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"});
        return Launched{rank.has_value(), rank.value_or(0), rank ? count.value_or(1) : 1};
    }();
    return at_start;
}

const Names& model_environment() {
    static const Names at_start = [] {
        Names settings;
        for (char** entry = environ; *entry != nullptr; ++entry) {
            if (!(launched().by_launcher && set_by_launcher(*entry)) &&
                !starts_with_any(*entry, "WINGBEAT_IN= WINGBEAT_OUT= WINGBEAT_RUN=")) {
                settings.emplace_back(*entry);
            }
        }
        return settings;
    }();
    return at_start;
}

void widen_binding_for(std::size_t jobs) {
    if (!launched().by_launcher && first_number({"SLURM_STEP_NUM_TASKS"}) > 1U &&
        first_number({"SLURM_PROCID"}) == 0U) {
        fmt::print(stderr, "wingbeat: warning: srun started several tasks without MPI, so each one "
                           "solves alone. To share the forecasts, use srun --mpi=pmix\n");
    }
    const std::size_t wanted = std::min<std::size_t>(jobs, std::thread::hardware_concurrency());
    if (!launched().by_launcher || internal::available_threads() >= wanted) {
        return;
    }
    // srun binds to the cores that the task was granted. Others are not ours to take.
    if (std::getenv("OMPI_COMM_WORLD_RANK") != nullptr) {
        cpu_set_t all;
        std::memset(&all, 0xff, sizeof all);
        sched_setaffinity(0, sizeof all, &all);
    }
    const std::size_t cores = internal::available_threads();
    if (cores < wanted && !is_worker_rank()) {
        fmt::print(stderr,
                   "wingbeat: warning: the launcher binds the {} jobs of a rank to {} core(s); ask "
                   "for more, as with srun --cpus-per-task {}\n",
                   jobs, cores, jobs);
    }
}

} // namespace wingbeat::io
