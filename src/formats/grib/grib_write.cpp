#include "formats/grib/grib_message.hpp"

#include "wingbeat/support/require.hpp"

#include <algorithm>
#include <ostream>
#include <set>

namespace wingbeat::io {
namespace {

/// The usual 12 to 16 bits would round a small perturbation away, and a model that copies the
/// packing of its input would round the response too.
void make_exact(Message& message) {
    if (message.text("gridType") == "sh") {
        message.set("bitsPerValue", 32);
        return;
    }
    const Values values = message.values();
    message.set("packingType", "grid_ieee");
    message.set("precision", 2);
    message.set_values(values);
}

/// Product templates 0 and 8 describe a single forecast; 1 and 11 are the same for a member.
void make_member(Message& message, std::size_t member, std::size_t members) {
    const double product = message.number("productDefinitionTemplateNumber").value_or(-1);
    if (product == 0 || product == 8) {
        message.set("productDefinitionTemplateNumber", product == 0 ? 1 : 11);
    }
    message.set("perturbationNumber", static_cast<long>(member));
    message.set("numberOfForecastsInEnsemble", static_cast<long>(members));
}

class GribWriter : public Writer {
  public:
    GribWriter(std::shared_ptr<const GribIndex> index, const Layout& layout)
        : index_(std::move(index)), size_(layout.size()) {
        std::size_t offset = 0;
        for (const Variable& variable : layout.variables) {
            has_members_ |= variable.dimension_of(Axis::member).has_value();
            const Values numbers = at_record(index_->places.at(variable.name), layout.record);
            for (const double number : numbers) {
                const std::size_t points = variable.size() / numbers.size();
                slots_[static_cast<std::size_t>(number)] = {std::exchange(offset, offset + points),
                                                            points};
            }
        }
        for (const auto& [name, places] : index_->places) {
            const Values kept = at_record(places, layout.record);
            other_times_.insert(places.values.begin(), places.values.end());
            std::ranges::for_each(kept, [&](double number) { other_times_.erase(number); });
        }
    }

    void write(const Path& path, Content content, std::span<const double> values) override {
        const bool stacked = content == Content::members;
        const std::size_t members = values.size() / size_;
        write_file(path, [&](std::ostream& stream) {
            for (std::size_t member = 0; member < members; ++member) {
                for (std::size_t number = 0; number < index_->messages.size(); ++number) {
                    const auto slot = slots_.find(number);
                    if (slot != slots_.end()) {
                        Message message(exact(number), index_->file);
                        if (stacked) {
                            make_member(message, member, members);
                        }
                        message.set_values(values.subspan(member * size_ + slot->second.offset,
                                                          slot->second.points));
                        stream << message.bytes();
                    } else if (!stacked && !other_times_.contains(static_cast<double>(number))) {
                        stream << index_->messages[number];
                    }
                }
            }
        });
    }

    double rehearse(const Path& /*trial*/, std::size_t members) override {
        internal::require(!has_members_ && members < 255,
                          "GRIB cannot number these perturbations: it has one member number, below "
                          "255; write .nc or .npy");
        for (const auto& slot : slots_) {
            Message message(exact(slot.first), index_->file);
            internal::require(message.number("edition") == 2,
                              "{} is GRIB 1, which cannot number perturbations; write .nc or .npy",
                              index_->file);
            make_member(message, 0, members);
        }
        return 0;
    }

  private:
    struct Slot {
        std::size_t offset, points;
        std::string prepared{};
    };

    static Values at_record(const Field& places, const std::optional<Slice>& record) {
        return record ? record->of(places) : places.values;
    }

    const std::string& exact(std::size_t number) {
        std::string& prepared = slots_.at(number).prepared;
        if (prepared.empty()) {
            Message message(index_->messages[number], index_->file);
            make_exact(message);
            prepared = message.bytes();
        }
        return prepared;
    }

    std::shared_ptr<const GribIndex> index_;
    std::size_t size_;
    std::map<std::size_t, Slot> slots_; ///< Where the replaced messages' values lie in the state.
    std::set<double> other_times_;
    bool has_members_ = false;
};

} // namespace

std::shared_ptr<Writer> copy_grib(std::shared_ptr<const GribIndex> index, const Layout& layout) {
    return std::make_shared<GribWriter>(std::move(index), layout);
}

} // namespace wingbeat::io
