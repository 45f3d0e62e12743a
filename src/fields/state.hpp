// The part of some sources that is perturbed, as one vector with labels.
#pragma once

#include "fields/source.hpp"

namespace wingbeat::fields {

using Renaming = std::map<std::string, std::string>;

/// Which times of the sources are perturbed, unless a record is chosen.
enum class Times {
    usual, ///< The last of two, and else all.
    last,  ///< The model gets the earlier ones too, as they are.
    all,
};

struct Selection {
    Names variables{};            ///< None means those of `norm`, or that look like a state.
    std::optional<long> record{}; ///< Of several times: from 0, or back from -1.
    Renaming output_names{};      ///< From a name in the state to that in the model's output.
    std::string norm{};           ///< Empty, or one of energy_norms().
    /// From a quantity's symbol, such as "t", to a variable that holds it.
    std::multimap<std::string, std::string> norm_names{};
    Renaming units{};             ///< By variable. They replace those that the source gives.
    std::optional<long> member{}; ///< Of an ensemble, counted like `record`.
    Times times = Times::usual;
};

/// A variable that is in several of the sources has its source's stem before its name, as in
/// "tile1/t".
class State {
  public:
    /// What one source gives to the state.
    struct Part {
        std::shared_ptr<Source> source;
        Variables variables{}; ///< Those perturbed, as the source has them.
        Slice slice{};         ///< The time and the member that are perturbed.
        Slice input{};         ///< Those that the model gets.
    };

    /// `remarks` are those on how the selection was made.
    State(const Sources& sources, Selection selection, Remarks remarks = {});
    /// All of `data` is perturbed.
    explicit State(Dataset data);

    /// Of the first source.
    [[nodiscard]] std::string name() const;
    [[nodiscard]] const Selection& selection() const { return selection_; }
    [[nodiscard]] const std::vector<Part>& parts() const { return parts_; }
    [[nodiscard]] const Dataset& data() const { return data_; }
    [[nodiscard]] std::size_t size() const { return data_.values.size(); }
    [[nodiscard]] Shape shape() const { return joint_shape(data_.variables); }
    /// Whether it has variables with names and dimensions, as a plain array has not.
    [[nodiscard]] bool named() const { return parts_.size() != 1 || parts_.front().source->named; }
    /// What the user should know about how it was chosen.
    [[nodiscard]] const Names& warnings() const { return remarks_.warnings; }

    /// A fill value, which is neither perturbed nor measured.
    [[nodiscard]] bool missing(std::size_t entry) const;
    /// For each entry, whether a model is handed it in single precision.
    [[nodiscard]] std::vector<bool> float32() const;
    /// The perturbed variables that a user means by this name: one, or all its tiles. It may
    /// also be a symbol of the norm, or a GRIB parameter that is perturbed on one type of level.
    [[nodiscard]] std::vector<const Variable*> called(const std::string& name) const;
    /// The entries of a variable or, in an array, of an index along the first axis.
    [[nodiscard]] std::pair<std::size_t, std::size_t> range_of(const std::string& name) const;

    /// Every variable of the sources, perturbed or not.
    [[nodiscard]] const Variables& catalogue() const { return catalogue_; }
    /// One of them at the state's time, or no values. The name is looked up from `beside`.
    [[nodiscard]] Field field(const std::string& name, const Variable& beside = {}) const;

    /// Whether the model also gets earlier times, which are not perturbed.
    [[nodiscard]] bool has_earlier_times() const { return !earlier_.values.empty(); }
    /// If so, the perturbed variables at all those times, with `values` at the last.
    [[nodiscard]] Dataset with_earlier_times(std::span<const double> values) const;

  private:
    void read(const Variable& variable, Slice Part::*slice, Dataset& data);

    Selection selection_;
    std::vector<Part> parts_;
    Variables catalogue_;
    Dataset data_;
    Dataset earlier_;
    Remarks remarks_;
};

} // namespace wingbeat::fields
