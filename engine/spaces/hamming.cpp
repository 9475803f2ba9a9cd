// The share of differing bits between rows of packed bits.
#include <functional>
#include <string_view>

#include "loops/loops.h"
#include "spaces/copies.h"
#include "spaces/space.h"

namespace seqdiv {
namespace {

class HammingSpace final : public Space {
public:
    HammingSpace(Grid<std::uint8_t> rows, Index bits)
        : Space({.size = rows.height,
                 .diameter = 1,
                 .cost = static_cast<double>(rows.width),
                 .kind = DistanceKind::bits}),
          rows_(rows),
          bits_(static_cast<double>(bits)) {}

    void distances(Index from, Indices to, std::span<double> out) const override {
        loops.differing_bits({rows_.cells.data(), rows_.width, to.data(), to.size()}, rows_[from].data(),
                             out.data());
        for (double& apart : out.first(to.size())) {
            apart /= bits_;
        }
    }

private:
    Grid<std::uint8_t> rows_;
    double bits_;
};

}  // namespace

Items hamming_items(Grid<std::uint8_t> rows, Index bits) {
    Items items;
    items.space = std::make_shared<HammingSpace>(rows, bits);
    const auto bytes = [&](Index i) {
        return std::string_view(reinterpret_cast<const char*>(rows[i].data()), rows.width);
    };
    share_copies(
        items, rows.height, [&](Index i) { return std::hash<std::string_view>()(bytes(i)); },
        [&](Index i, Index j) { return bytes(i) == bytes(j); });
    return items;
}

}  // namespace seqdiv
