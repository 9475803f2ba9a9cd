// Bring slots up to date with a prefix, asking the space for as few distances as can be, many at a time.
#pragma once

#include <array>

#include "spaces/space.h"

namespace seqdiv {

class LazyDistances {
public:
    LazyDistances(const Space& space, Indices points, Index steps)
        : space_(space), points_(points), counted_(points.size()) {
        prefix_.reserve(steps);
    }

    void append(Index slot) { prefix_.push_back(points_[slot]); }

    [[nodiscard]] Index size() const { return prefix_.size(); }

    // How many points of the prefix a slot has yet to meet.
    [[nodiscard]] Index behind(Index slot) const { return prefix_.size() - counted_[slot]; }

    // Calls meet(slot, position in the prefix, distance) in the prefix's order, while wanted(i) for slots[i].
    // That is asked again after `first_stretch` distances, and then less and less often.
    template <class Meet, class Wanted>
    void run(Indices slots, Index first_stretch, Meet meet, Wanted wanted) {
        if (slots.size() < 4 || prefix_.size() > short_prefix) {
            by_slots(slots, first_stretch, meet, wanted);
            by_positions(slots, excess(prefix_.size(), 1), meet, wanted);
        } else {
            by_positions(slots, 0, meet, wanted);
        }
    }

private:
    // Take each slot that is behind by several points through them, while its own point is in the cache.
    template <class Meet, class Wanted>
    void by_slots(Indices slots, Index first_stretch, Meet meet, Wanted wanted) {
        std::array<double, longest_block> apart;
        for (Index i = 0; i < slots.size(); ++i) {
            const Index slot = slots[i];
            for (Index stretch = first_stretch; behind(slot) > 1 && wanted(i);
                 stretch = std::min(2 * stretch, longest_block)) {
                const Index first = counted_[slot];
                const Index length = std::min(stretch, behind(slot));
                space_.distances(points_[slot], Indices(prefix_).subspan(first, length), apart);
                for (Index j = 0; j < length; ++j) {
                    meet(slot, first + j, apart[j]);
                }
                counted_[slot] += length;
            }
        }
    }

    // For each position of the prefix from `first` on, take all the slots that stand before it past it at
    // once.
    template <class Meet, class Wanted>
    void by_positions(Indices slots, Index first, Meet meet, Wanted wanted) {
        std::array<Index, longest_block> due;
        std::array<Index, longest_block> points;
        std::array<double, longest_block> apart;
        for (Index position = first; position < prefix_.size(); ++position) {
            Index count = 0;
            for (Index i = 0; i < slots.size(); ++i) {
                due[count] = slots[i];
                points[count] = points_[slots[i]];
                count += counted_[slots[i]] == position && wanted(i) ? 1 : 0;
            }
            if (count > 0) {
                space_.distances(prefix_[position], {points.data(), count}, apart);
            }
            for (Index i = 0; i < count; ++i) {
                meet(due[i], counted_[due[i]]++, apart[i]);
            }
        }
    }

    static constexpr Index short_prefix = 12;

    const Space& space_;
    Indices points_;
    std::vector<Index> prefix_;
    std::vector<Index> counted_;
};

}  // namespace seqdiv
