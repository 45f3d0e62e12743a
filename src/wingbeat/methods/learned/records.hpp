// The intermediate output of the forecasts, in the variables of the norm's transform. The control
// is kept as it is, and each other forecast as its increment from the control.
#pragma once

#include "wingbeat/methods/learned/planes.hpp"
#include "wingbeat/methods/learned/shelf.hpp"
#include "wingbeat/search/search.hpp"

namespace wingbeat::internal {

/// One forecast: an increment per record, each of them `unit` times too small.
struct Member {
    std::vector<Shelf::Item<float>> increments;
    double unit = 1;
};

class Records {
  public:
    /// Runs the control, and listens to every later forecast of the search while it lives.
    explicit Records(Search& search);
    Records(const Records&) = delete;
    Records& operator=(const Records&) = delete;
    ~Records();

    /// The intervals between the start and the end. Record k ends leg k.
    [[nodiscard]] std::size_t legs() const { return count_ - first_; }

    /// The control at the start (0), or at the end of a leg.
    [[nodiscard]] arma::vec control(std::size_t time) const;
    [[nodiscard]] std::shared_ptr<const arma::fmat> increment(const Member& member,
                                                              std::size_t time) const {
        return member.increments.at(first_ + time - 1)();
    }

    /// Drops the first record if it repeats this input, which a steady control cannot show.
    void find_start(const Member& member, const arma::vec& direction);

    /// The forecasts of the latest block.
    [[nodiscard]] const std::vector<Member>& latest() const { return latest_; }

    /// What the method needs whatever the limit, and what is left of the limit for one table.
    [[nodiscard]] double least_bytes() const;
    [[nodiscard]] double spare_bytes() const { return spare_bytes_; }
    [[nodiscard]] Shelf& shelf() { return *shelf_; }

  private:
    void keep_control(const arma::mat& records);
    void keep_members(const arma::cube& records);
    [[nodiscard]] arma::mat transformed(arma::mat states) const;

    Search& search_;
    std::size_t count_ = 0;
    std::size_t first_ = 0;
    double spare_bytes_ = 0;
    std::unique_ptr<Shelf> shelf_;
    std::vector<Shelf::Item<double>> control_;
    std::vector<Member> latest_;
};

} // namespace wingbeat::internal
