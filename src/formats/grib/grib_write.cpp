#include "formats/grib/grib_message.hpp"

#include <ostream>

namespace wingbeat::io {
namespace {

/// Most product templates of a single forecast have a twin for a member.
void make_member(Message& message, std::size_t member, std::size_t members) {
    const auto product =
        static_cast<long>(message.number("productDefinitionTemplateNumber").value_or(-1));
    const std::string name = message.text("shortName");
    constexpr std::array before_twins{0,  32, 40, 42, 44, 46, 48, 53, 55,
                                      57, 67, 70, 72, 76, 78, 80, 82};
    if (product == 8 || contains(before_twins, product)) {
        message.try_set("productDefinitionTemplateNumber", product == 8 ? 11 : product + 1);
    }
    require(message.number("edition") == 2 &&
                message.try_set("perturbationNumber", static_cast<long>(member)) &&
                message.try_set("numberOfForecastsInEnsemble", static_cast<long>(members)) &&
                message.text("shortName") == name,
            "GRIB {} cannot number the perturbations of '{}'; write .nc or .npy",
            message.text("edition"), name);
}

class GribWriter : public Writer {
  public:
    GribWriter(std::shared_ptr<const GribIndex> index, const Layout& layout)
        : index_(std::move(index)), size_(layout.size()) {
        std::size_t offset = 0;
        for (const Variable& variable : layout.variables) {
            has_members_ |= variable.length_of(Axis::member) > 1;
            const Shape numbers = index_->numbers_of(variable.name, layout.record);
            for (const std::size_t number : numbers) {
                const std::size_t points = variable.size() / numbers.size();
                slots_[number] = {std::exchange(offset, offset + points), points};
            }
        }
        for (const auto& [name, table] : index_->tables) {
            const Variable kept = layout.record.of(table.about);
            // What has several times or members, but not the chosen one, is left out.
            const auto lacks = [&](Axis kind, const char* stem) {
                return kept.length_of(kind) > 1 && any_of(layout.record.indices, [&](auto& cut) {
                           return cut.first.starts_with(stem);
                       });
            };
            const bool absent = lacks(Axis::time, "time") || lacks(Axis::member, member_dimension);
            for (const std::size_t place :
                 absent ? Shape() : layout.record.offsets_in(table.about)) {
                for (auto [at, end] = table.numbers.equal_range(place); at != end; ++at) {
                    kept_.insert(at->second);
                }
            }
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
                    } else if (!stacked && kept_.contains(number)) {
                        stream << index_->messages[number];
                    }
                }
            }
        });
    }

    double rehearse(const Path& /*trial*/, std::size_t members) override {
        require(!has_members_ && members < 255,
                "GRIB cannot number these perturbations: it has one member number, below "
                "255; write .nc or .npy");
        for (const auto& slot : slots_) {
            Message message(exact(slot.first), index_->file);
            make_member(message, 0, members);
        }
        return 0;
    }

  private:
    struct Slot {
        std::size_t offset, points;
        std::string prepared{};
    };

    const std::string& exact(std::size_t number) {
        std::string& prepared = slots_.at(number).prepared;
        if (prepared.empty()) {
            Message message(index_->messages[number], index_->file);
            message.make_exact();
            prepared = message.bytes();
        }
        return prepared;
    }

    std::shared_ptr<const GribIndex> index_;
    std::size_t size_;
    std::map<std::size_t, Slot> slots_; ///< Where the replaced messages' values lie in the state.
    std::set<std::size_t> kept_;        ///< The messages of the chosen time and member.
    bool has_members_ = false;
};

} // namespace

std::shared_ptr<Writer> copy_grib(std::shared_ptr<const GribIndex> index, const Layout& layout) {
    return std::make_shared<GribWriter>(std::move(index), layout);
}

} // namespace wingbeat::io
