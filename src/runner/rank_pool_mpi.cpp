// To each `work` a worker gives exactly one answer, `forecasts` or `failure`, even if it is
// told to `cancel`. So the leader always knows what it still has to receive.
#include "runner/rank_pool.hpp"

#include "wingbeat/errors.hpp"

#include <array>
#include <mpi.h>
#include <thread>

namespace wingbeat::io {
namespace {

enum Tag { work, values, cancel, dismiss, forecasts, failure };

constexpr std::array tasks{&Forecasters::model, &Forecasters::records, &Forecasters::adjoint};

struct Order {
    std::uint64_t task; ///< An index into `tasks`.
    std::uint64_t first_run;
    std::uint64_t state_size;
    std::uint64_t values;
    std::uint64_t records;
    OutputTimes times;
};

struct Cancelled {};

constexpr std::size_t most_bytes = 1 << 30;

/// MPI counts are ints.
void send_values(std::span<const std::byte> all, int rank) {
    for (std::size_t at = 0; at < all.size(); at += most_bytes) {
        MPI_Send(&all[at], static_cast<int>(std::min(most_bytes, all.size() - at)), MPI_BYTE, rank,
                 Tag::values, MPI_COMM_WORLD);
    }
}

void receive_values(std::span<std::byte> all, int rank) {
    for (std::size_t at = 0; at < all.size(); at += most_bytes) {
        MPI_Recv(&all[at], static_cast<int>(std::min(most_bytes, all.size() - at)), MPI_BYTE, rank,
                 Tag::values, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    }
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
    SharedBlock(const Block& block, std::size_t task, std::size_t size, int ranks)
        : block_(block), size_(size), ranks_(static_cast<std::size_t>(ranks)) {
        for (int rank = 1; rank < ranks; ++rank) {
            const Block its = part(rank);
            const Order order{task,     its.first_run, size, its.states.size(), its.records.size(),
                              its.times};
            if (order.values > 0) {
                MPI_Send(&order, sizeof order, MPI_BYTE, rank, Tag::work, MPI_COMM_WORLD);
                send_values(as_bytes(its.states), rank);
                send_values(as_bytes(its.measured), rank);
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

    [[nodiscard]] Block part(int rank) const {
        const std::size_t first = first_of(rank);
        const std::size_t count = first_of(rank + 1) - first;
        Block its = block_;
        its.states = its.states.subspan(first * size_, count * size_);
        its.records = its.records.empty() ? its.records : its.records.subspan(first, count);
        its.first_run += first;
        return its;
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
        return (static_cast<std::size_t>(rank) * (block_.states.size() / size_) + ranks_ - 1) /
               ranks_;
    }

    /// Returns a failure, as its exit status followed by its message.
    std::string take_answer() {
        const std::optional<MPI_Status> status = arrived();
        if (!status) {
            return {};
        }
        const std::string text = receive_text(*status);
        busy_.erase(status->MPI_SOURCE);
        if (status->MPI_TAG == Tag::forecasts) {
            // The control runs here and first, so each worker has compared its times with it.
            const Block its = part(status->MPI_SOURCE);
            for (Values& records : its.records) {
                std::size_t length = 0;
                receive_values(as_writable_bytes(std::span(&length, 1)), status->MPI_SOURCE);
                records.resize(length);
                receive_values(as_writable_bytes(std::span(records)), status->MPI_SOURCE);
            }
            receive_values(
                as_writable_bytes(its.records.empty() ? its.states : std::span<double>()),
                status->MPI_SOURCE);
        }
        return text;
    }

    const Block& block_;
    std::size_t size_;
    std::size_t ranks_;
    std::set<int> busy_;
};

Forecaster shared(Forecaster own, std::size_t task, std::size_t state_size, int ranks) {
    return [own = std::move(own), task, state_size, ranks](const Block& whole) {
        SharedBlock block(whole, task, state_size, ranks);
        Block mine = block.part(0);
        mine.while_waiting = [&] {
            whole.while_waiting();
            block.check();
        };
        own(mine);
        for (mine.while_waiting(); !block.done(); mine.while_waiting()) {
            rest();
        }
    };
}

void stop_if_cancelled() {
    if (arrived()) {
        throw Cancelled();
    }
}

/// The leader runs the control and a part of every block, so it meets the same causes.
void left_to_leader(const std::string& /*warning*/) {}

void do_work(Forecasters& forecasters, const std::function<Forecasters()>& prepare) {
    Order order{};
    MPI_Recv(&order, sizeof order, MPI_BYTE, 0, Tag::work, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    Values states(order.values);
    receive_values(as_writable_bytes(std::span(states)), 0);
    std::vector<char> measured(order.state_size);
    receive_values(as_writable_bytes(std::span(measured)), 0);
    try {
        forecasters = forecasters.model ? forecasters : prepare();
        std::vector<Values> records(order.records);
        (forecasters.*tasks.at(order.task))({states, records, measured, order.times,
                                             order.first_run, stop_if_cancelled, left_to_leader});
        send_text(Tag::forecasts, 0);
        for (Values& one : records) {
            const std::size_t length = one.size();
            send_values(as_bytes(std::span(&length, 1)), 0);
            send_values(as_bytes(std::span(one)), 0);
        }
        send_values(as_bytes(records.empty() ? states : std::span<double>()), 0);
    } catch (const ModelError& error) {
        send_text(Tag::failure, 0, std::string("1") + error.what());
    } catch (const std::exception& error) {
        send_text(Tag::failure, 0, std::string("2") + error.what());
    } catch (...) {
        send_text(Tag::failure, 0, "2a rank was interrupted");
    }
}

} // namespace

RankPool::RankPool(std::size_t jobs) {
    if (launched().by_launcher) {
        model_environment(); // Noted before MPI adds to it.
        int level = 0;
        MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &level);
        MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
        MPI_Comm_size(MPI_COMM_WORLD, &count_);
        if (count_ == 1 && (is_worker_rank() || launched().count > 1)) {
            MPI_Finalize();
            reject("wingbeat was built with another MPI than this launcher's, so each process "
                   "would do "
                   "all the work. Use that MPI's mpirun, or srun --mpi=pmix");
        }
    }
    widen_binding_for(jobs);
}

RankPool::~RankPool() {
    for (int rank = 1; rank < count_ && leads(); ++rank) {
        send_text(Tag::dismiss, rank);
    }
    if (launched().by_launcher) {
        MPI_Finalize();
    }
}

io::Forecasters RankPool::share(Forecasters own, std::size_t state_size) const {
    for (std::size_t task = 0; task < tasks.size() && count_ > 1; ++task) {
        if (Forecaster& forecaster = own.*tasks.at(task)) {
            forecaster = shared(std::move(forecaster), task, state_size, count_);
        }
    }
    return own;
}

void RankPool::serve(const std::function<Forecasters()>& prepare) const {
    Forecasters forecasters;
    for (int tag = Tag::work; tag != Tag::dismiss;) {
        const std::optional<MPI_Status> status = arrived();
        if (!status) {
            rest();
        } else if (status->MPI_TAG == Tag::work) {
            do_work(forecasters, prepare);
        } else {
            receive_text(*status);
            tag = status->MPI_TAG;
        }
    }
}

} // namespace wingbeat::io
