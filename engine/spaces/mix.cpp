// The weighted mean of several spaces' distances, each divided by its space's diameter.
#include <array>

#include "spaces/copies.h"
#include "spaces/space.h"

namespace seqdiv {
namespace {

class MixedSpace final : public Space {
public:
    MixedSpace(std::span<const Items> parts, std::span<const double> weights)
        : Space({.size = parts.front().points.size(), .diameter = 1}), parts_(parts.begin(), parts.end()) {
        for (Index i = 0; i < parts.size(); ++i) {
            const Traits& part = parts[i].space->traits();
            factors_.push_back(part.diameter > 1e-300 ? weights[i] / part.diameter : 0);
            traits_.rounding = std::max(traits_.rounding, part.rounding);
            traits_.cost += part.cost + 1;
            traits_.negative_type = traits_.negative_type && part.negative_type;
        }
    }

    void distances(Index from, Indices to, std::span<double> out) const override {
        for (Index first = 0; first < to.size(); first += longest_block) {
            const Index count = std::min(longest_block, to.size() - first);
            wave(from, to.subspan(first, count), out.subspan(first, count));
        }
    }

    [[nodiscard]] bool is_blank(Index point) const override {
        return std::ranges::all_of(
            parts_, [point](const Items& part) { return part.space->is_blank(part.points[point]); });
    }

private:
    void wave(Index from, Indices to, std::span<double> out) const {
        std::array<Index, longest_block> points;
        std::array<double, longest_block> apart;
        std::ranges::fill(out, 0.0);
        for (Index i = 0; i < parts_.size(); ++i) {
            const Items& part = parts_[i];
            std::ranges::transform(to, points.begin(), [&](Index item) { return part.points[item]; });
            part.space->distances(part.points[from], {points.data(), to.size()}, apart);
            for (Index j = 0; j < to.size(); ++j) {
                out[j] = std::min(1.0, out[j] + factors_[i] * apart[j]);
            }
        }
    }

    std::vector<Items> parts_;
    std::vector<double> factors_;
};

}  // namespace

Items mixed_items(std::span<const Items> parts, std::span<const double> weights) {
    Items items;
    items.space = std::make_shared<MixedSpace>(parts, weights);
    const auto hash = [&](Index i) {
        std::uint64_t mixed = 0;
        for (const Items& part : parts) {
            mixed = mixed * 1'000'003 + part.points[i];
        }
        return mixed;
    };
    const auto same = [&](Index i, Index j) {
        return std::ranges::all_of(parts,
                                   [&](const Items& part) { return part.points[i] == part.points[j]; });
    };
    share_copies(items, items.space->traits().size, hash, same);
    return items;
}

}  // namespace seqdiv
