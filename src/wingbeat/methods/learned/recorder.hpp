// Listens to a search's forecasts and keeps their records. Those of a mesh, or of a large and
// smooth state, are moved to a coarser grid as they are read.
#pragma once

#include "wingbeat/methods/learned/saved.hpp"
#include "wingbeat/search/search.hpp"

namespace wingbeat::internal {

constexpr std::size_t least_legs = 3;
constexpr std::size_t least_members = 2;

class Recorder {
  public:
    /// Runs the control, unless the options hold dynamics that do not suit the problem.
    Recorder(Search& search, const Tuning& chosen);
    Recorder(const Recorder&) = delete;
    Recorder& operator=(const Recorder&) = delete;
    ~Recorder() { search_.forecasts.on_records = nullptr; }

    [[nodiscard]] std::size_t legs() const { return written_ - (repeats_start ? 1 : 0); }
    /// What the method needs whatever the limit, and whether there is room beside that.
    [[nodiscard]] double least_bytes() const;
    [[nodiscard]] bool has_room() const { return spare_bytes_ > 0; }
    [[nodiscard]] Means means() const { return {*store_, spare_bytes_, threads_}; }
    /// Whether the state is so large that forecasts run one by one, and samples go to a file.
    [[nodiscard]] bool is_frugal() const;

    /// Runs random members, which are smooth on a grid that is this much coarser than the records'.
    void add_members(std::size_t count, double factor = 1);

    /// If the model's forecasts are noisy, starts again with members well above that. If the model
    /// fails at that amplitude, it tries a smaller one, and in the end keeps the members that it
    /// has.
    void rise_above_noise();

    /// The records with the forecasts of the latest block as their members.
    [[nodiscard]] Records latest() const {
        return {records.grid, records.weights, records.control, latest_};
    }
    /// The increment that starts a forecast along this direction, in a member's unit.
    [[nodiscard]] arma::fmat start_along(const arma::vec& direction, double unit) const;

  private:
    Search& search_;
    std::unique_ptr<Store> store_;

  public:
    const Tuning tuning;
    std::optional<Saved> saved;
    double wanted_factor = 1;
    std::optional<Regridding> as_read;
    Records records;
    bool repeats_start = false; ///< The model's first record is its input.

    double length = 1;        ///< The members' amplitude over the user's.
    arma::vec growths;        ///< Of each, in the target.
    double overlap = 0;       ///< The cosine between the first two responses.
    arma::vec first_response; ///< At the user's amplitude. Empty if frugal.

  private:
    void keep_control(arma::mat written);
    void keep_members(arma::cube written);
    /// From a state to a record, in place if it can.
    void read(arma::vec& values) const;
    [[nodiscard]] arma::mat copy_read(arma::vec values) const;
    [[nodiscard]] double factor_for(const arma::mat& written, const arma::uchar_vec& present) const;
    void drop_first_record();

    std::size_t threads_;
    std::size_t written_ = 0;
    double spare_bytes_ = 0;
    std::vector<Member> latest_;
};

} // namespace wingbeat::internal
