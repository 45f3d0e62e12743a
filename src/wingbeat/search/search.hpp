// What all methods share: the budget, the true forecasts made so far and the best among them. So
// one method can hand over to another at any point.
#pragma once

#include "wingbeat/problem/forecasts.hpp"
#include "wingbeat/search/budget.hpp"
#include "wingbeat/search/samples.hpp"

namespace wingbeat::internal {

/// One true forecast.
struct Trial {
    arma::vec direction;
    double growth = -1;
    arma::vec evolved{};  ///< In the state's units; only with Options::evolved.
    arma::vec response{}; ///< Only from Search::check, and before the target is applied.
    double gain = 0;      ///< Only from Search::check: the growth beyond the best before it.
};

/// What a method ends with: directions of length 1.
struct Proposal {
    arma::mat directions;
    /// The growth of each that follows from what is known, if the model is linear. May be empty.
    arma::vec predicted{};
    /// If given, `directions` holds short vectors, and this makes directions of them.
    BlockMap lengthen{};
    /// The search's best trial is the answer, in place of the first direction.
    bool is_best_trial = false;
    /// A warning for the case that the answer changes its shape as it grows. Where it does not,
    /// the model is normal, and a search without a transpose finds the best.
    std::string doubt{};

    [[nodiscard]] arma::mat columns(std::size_t first, std::size_t count) const {
        arma::mat block = directions.cols(first, first + count - 1);
        return lengthen ? lengthen(std::move(block)) : std::move(block);
    }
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

    /// Y of each direction, everywhere or in the target. Only directions of length 1 have the
    /// user's amplitude, and can become the best trial.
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

    /// The forecast of a possible answer. Neither sign of the latest one is run twice.
    const Trial& check(arma::vec direction);
    std::vector<Trial> check_all(arma::mat directions);
    [[nodiscard]] const Trial& best_trial() const { return best_; }

    /// Notes that this growth was known after `runs` runs.
    void note_growth(double growth, std::size_t runs);

    void warn(const std::string& text);

    [[nodiscard]] RandomStream stream(std::uint64_t task) const {
        return RandomStream(options.seed).split(task);
    }

    const Problem& problem;
    const Options& options;
    Forecasts forecasts;
    const Norms& norms;
    const Budget budget;
    Result result;

  private:
    struct Block {
        arma::mat directions;
        arma::mat responses{};
        arma::vec growths{};
        arma::mat evolved{};

        [[nodiscard]] Trial trial(arma::uword column) const;
    };
    Block run(arma::mat directions, bool are_answers);

    std::unique_ptr<Samples> samples_;
    Trial best_;
    std::vector<Trial> checked_;
};

} // namespace wingbeat::internal
