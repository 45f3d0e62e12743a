// What all methods share: the budget, the true forecasts made so far and the best among them. So
// one method can hand over to another at any point.
#pragma once

#include "wingbeat/problem/output_watch.hpp"
#include "wingbeat/problem/shared_offset.hpp"
#include "wingbeat/search/budget.hpp"
#include "wingbeat/search/samples.hpp"

namespace wingbeat::internal {

/// One true forecast.
struct Trial {
    arma::vec direction;
    double growth = -1;
    arma::vec evolved{}; ///< In the state's units; only with Options::evolved.
};

class Search {
  public:
    /// Makes no forecast. Keeps references to both.
    Search(const Problem& given, const Options& chosen);
    Search(const Search&) = delete;
    Search& operator=(const Search&) = delete;

    /// Runs the control, if that has not been done.
    void begin();

    /// Runs that a method may still make. The final checks are set aside.
    [[nodiscard]] std::size_t remaining() const;

    /// Y of each direction, everywhere or in the target, less the offset if one has been set.
    /// Only directions of length 1 have the user's amplitude, and can become the best trial.
    arma::mat forecast_everywhere(arma::mat directions);
    arma::mat forecast(arma::mat directions) {
        return norms.in_target(forecast_everywhere(std::move(directions)));
    }

    /// As forecast(), without a copy or a sum over ranks. The caller offers the best one later.
    arma::mat forecast_unranked(arma::mat directions);
    void offer(Trial trial);

    /// As forecast(), and keeps the result in samples(), for which a method first makes room.
    arma::mat sample(arma::mat directions);
    void keep_samples(std::size_t capacity, const std::filesystem::path& directory = {});
    [[nodiscard]] Samples& samples() { return *samples_; }
    [[nodiscard]] bool has_samples() const { return samples_ && samples_->size() > 0; }

    /// Forecasts of possible answers. The latest one is not made twice.
    std::vector<Trial> check(arma::mat directions);
    void count_latest_as_check() { latest_is_check_ = true; }
    [[nodiscard]] const Trial& best_trial() const { return best_; }

    /// The share of an offset that the responses so far have in common, or 0.
    [[nodiscard]] double offset_share() const { return shared_offset_.share(norms.end_space()); }

    /// Whether the model has a floor that matters. The first call spends a forecast on a tiny
    /// perturbation, which tells a floor from a response that is merely nonlinear.
    bool measure_floor();
    [[nodiscard]] bool floor_was_measured() const { return floor_measured_; }

    /// Takes this out of the samples, and of every later response.
    void set_offset(arma::vec offset);
    [[nodiscard]] bool has_offset() const { return !offset_.is_empty(); }

    /// Notes that this growth was known after `runs` runs.
    void note_growth(double growth, std::size_t runs);

    void warn(const std::string& text);

    [[nodiscard]] RandomStream stream(std::uint64_t task) const {
        return RandomStream(options.seed).split(task);
    }

  private:
    IncrementOperator evolve_;

  public:
    const Problem& problem;
    const Options& options;
    Forecasts& forecasts;
    const Norms& norms;
    const Budget budget;
    OutputWatch watch;
    Result result;
    /// Set by a method without a transpose: a doubtful answer should then suggest records.
    bool wants_records = false;
    bool has_records = false;
    bool is_nonlinear = false; ///< A test has shown it, and that it is no floor.

  private:
    void judge_output(const arma::vec& response, bool is_answer);
    void advise_records(const arma::vec& direction, const arma::vec& response);
    void keep_best(const arma::mat& responses);
    [[nodiscard]] Trial trial(arma::uword column) const;

    std::unique_ptr<Samples> samples_;
    SharedOffset shared_offset_;
    arma::vec offset_;
    bool floor_measured_ = false;
    bool dense_seen_ = false;
    bool checking_ = false;

    /// Of the latest block.
    bool latest_is_check_ = false;
    arma::mat directions_;
    arma::mat output_;
    arma::vec growths_;

    Trial best_;
};

} // namespace wingbeat::internal
