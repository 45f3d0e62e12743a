// To each `work` an assistant gives exactly one answer, `forecasts` or `failure`, even if it is
// told to `cancel`. So the leader always knows what it still has to receive.
#include "cli/team.hpp"

#include "wingbeat/errors.hpp"

#include <array>
#include <mpi.h>
#include <set>
#include <thread>

namespace wingbeat::cli {
namespace {

enum Tag { work, values, cancel, dismiss, forecasts, failure };

/// The first run and the number of values.
using Order = std::array<std::uint64_t, 2>;

struct Cancelled {};

/// MPI counts are ints.
template <class Move> void in_pieces(std::span<double> states, Move move) {
    constexpr std::size_t most = std::size_t{1} << 28U;
    for (std::size_t first = 0; first < states.size(); first += most) {
        move(&states[first], static_cast<int>(std::min(most, states.size() - first)));
    }
}

void send_states(std::span<double> states, int rank) {
    in_pieces(states, [&](double* piece, int count) {
        MPI_Send(piece, count, MPI_DOUBLE, rank, Tag::values, MPI_COMM_WORLD);
    });
}

void receive_states(std::span<double> states, int rank) {
    in_pieces(states, [&](double* piece, int count) {
        MPI_Recv(piece, count, MPI_DOUBLE, rank, Tag::values, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    });
}

void send_text(Tag tag, int rank, const std::string& text = {}) {
    MPI_Send(text.data(), static_cast<int>(text.size()), MPI_CHAR, rank, tag, MPI_COMM_WORLD);
}

std::string receive_text(const MPI_Status& status) {
    int length = 0;
    MPI_Get_count(&status, MPI_CHAR, &length);
    std::string text(static_cast<std::size_t>(length), '\0');
    MPI_Recv(text.data(), length, MPI_CHAR, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
             MPI_STATUS_IGNORE);
    return text;
}

std::optional<MPI_Status> arrived() {
    int found = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &found, &status);
    return found != 0 ? std::optional(status) : std::nullopt;
}

/// A blocking receive would spin, and take a core from the model.
void rest() { std::this_thread::sleep_for(std::chrono::microseconds(500)); }

/// The leader's view of one block.
class SharedBlock {
  public:
    SharedBlock(std::span<double> states, std::size_t size, std::size_t first_run, int ranks)
        : states_(states), size_(size), ranks_(static_cast<std::size_t>(ranks)) {
        for (int rank = 1; rank < ranks; ++rank) {
            const Order order{first_run + first_of(rank), part(rank).size()};
            if (order[1] > 0) {
                MPI_Send(order.data(), 2, MPI_UINT64_T, rank, Tag::work, MPI_COMM_WORLD);
                send_states(part(rank), rank);
                busy_.insert(rank);
            }
        }
    }
    SharedBlock(const SharedBlock&) = delete;
    SharedBlock& operator=(const SharedBlock&) = delete;

    ~SharedBlock() {
        for (const int rank : busy_) {
            send_text(Tag::cancel, rank);
        }
        for (; !done(); rest()) {
            take_answer();
        }
    }

    [[nodiscard]] std::span<double> part(int rank) const {
        return states_.subspan(first_of(rank) * size_,
                               (first_of(rank + 1) - first_of(rank)) * size_);
    }

    [[nodiscard]] bool done() const { return busy_.empty(); }

    void check() {
        const std::string failure = take_answer();
        if (failure.starts_with('1')) {
            throw ModelError(failure.substr(1));
        }
        if (!failure.empty()) {
            throw std::runtime_error(failure.substr(1));
        }
    }

  private:
    [[nodiscard]] std::size_t first_of(int rank) const {
        return (static_cast<std::size_t>(rank) * (states_.size() / size_) + ranks_ - 1) / ranks_;
    }

    /// Returns a failure, as its exit status followed by its message.
    std::string take_answer() {
        const std::optional<MPI_Status> status = arrived();
        if (!status) {
            return {};
        }
        std::string text = receive_text(*status);
        if (status->MPI_TAG == Tag::forecasts) {
            receive_states(part(status->MPI_SOURCE), status->MPI_SOURCE);
        }
        busy_.erase(status->MPI_SOURCE);
        return text;
    }

    std::span<double> states_;
    std::size_t size_;
    std::size_t ranks_;
    std::set<int> busy_;
};

void do_work(io::Forecaster& forecaster, const std::function<io::Forecaster()>& prepare) {
    Order order{};
    MPI_Recv(order.data(), 2, MPI_UINT64_T, 0, Tag::work, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    io::Values states(order[1]);
    receive_states(states, 0);
    try {
        forecaster = forecaster ? forecaster : prepare();
        forecaster(states, order[0], [] {
            if (arrived()) {
                throw Cancelled();
            }
        });
        send_text(Tag::forecasts, 0);
        send_states(states, 0);
    } catch (const ModelError& error) {
        send_text(Tag::failure, 0, std::string("1") + error.what());
    } catch (const std::exception& error) {
        send_text(Tag::failure, 0, std::string("2") + error.what());
    } catch (...) {
        send_text(Tag::failure, 0, "2a rank was interrupted");
    }
}

} // namespace

Team::Team() {
    if (!launcher_rank().empty()) {
        int level = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &level);
        MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
        MPI_Comm_size(MPI_COMM_WORLD, &count_);
        if (leads() && launched_as_assistant()) { // Or each process would do all the work.
            throw std::invalid_argument(
                "the launcher is not of the MPI that wingbeat was built with");
        }
    }
}

Team::~Team() {
    for (int rank = 1; rank < count_ && leads(); ++rank) {
        send_text(Tag::dismiss, rank);
    }
    if (!launcher_rank().empty()) {
        MPI_Finalize();
    }
}

io::Forecaster Team::share(io::Forecaster own, std::size_t state_size) const {
    if (count_ == 1) {
        return own;
    }
    return [own = std::move(own), state_size,
            ranks = count_](std::span<double> states, std::size_t first_run,
                            const std::function<void()>& while_waiting) {
        SharedBlock block(states, state_size, first_run, ranks);
        const auto listen = [&] {
            while_waiting();
            block.check();
        };
        own(block.part(0), first_run, listen);
        for (listen(); !block.done(); listen()) {
            rest();
        }
    };
}

void Team::assist(const std::function<io::Forecaster()>& prepare) const {
    io::Forecaster forecaster;
    while (!leads()) {
        const std::optional<MPI_Status> status = arrived();
        if (!status) {
            rest();
        } else if (status->MPI_TAG == Tag::work) {
            do_work(forecaster, prepare);
        } else {
            receive_text(*status);
            if (status->MPI_TAG == Tag::dismiss) {
                return;
            }
        }
    }
}

} // namespace wingbeat::cli
