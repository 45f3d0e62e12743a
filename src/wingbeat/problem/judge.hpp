// Finds forecasts that cannot give a true growth: stale, unmoved, scrambled, rounded or noisy ones.
#pragma once

#include "wingbeat/problem/switches.hpp"

namespace wingbeat::internal {

using Warn = std::function<void(const std::string&)>;

class Judge {
  public:
    /// Collective. Throws if the amplitude is lost in the rounding of the input.
    Judge(const Problem& problem, const Norms& norms, bool refuse_stale, Warn warn);

    /// The control forecast in the state's units. Keeps a reference to it.
    void see_control(const arma::mat& control);

    /// Call these three in turn for the first forecast of each block. The last is collective.
    void see_direction(const arma::vec& direction, bool is_answer);
    void see_output(const arma::vec& output);
    void see_response(const arma::vec& response, std::size_t run);

    /// Says what else has counted as growth. `noise` and `floor` are shares of the amplitude.
    /// Collective.
    void see_answer(double growth, double noise, double floor) const;

  private:
    [[nodiscard]] bool is_dense() const;
    [[nodiscard]] bool is_stale(const arma::vec& response) const;
    [[nodiscard]] bool is_unmoved(const arma::vec& response) const;
    [[nodiscard]] double output_rounding() const;

    const Problem& problem_;
    const Norms& norms_;
    bool refuse_stale_;
    Warn warn_;
    double input_rounding_; ///< As a share of the amplitude.
    const arma::mat* control_ = nullptr;
    LocalSwitches switches_;

    /// Of the forecast under way, if there is still something to learn from it.
    std::optional<arma::vec> direction_;
    bool is_answer_ = false;
    bool reading_digits_ = false;
    bool dense_seen_ = false;
    std::optional<double> output_rounding_;
};

} // namespace wingbeat::internal
