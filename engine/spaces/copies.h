// Find the items that repeat an earlier one.
#pragma once

#include <bit>

#include "spaces/space.h"

namespace seqdiv {

// Give each item the point of its first copy. `hash(i)` must agree for items where `same(i, j)`.
// A copy is missed only where many hashes collide, which costs time and changes no distance.
template <class Hash, class Same>
void share_copies(Items& items, Index count, Hash hash, Same same) {
    constexpr Index probes = 32;
    constexpr std::uint64_t golden_ratio = 0x9E3779B97F4A7C15;
    constexpr auto vacant = std::numeric_limits<std::uint32_t>::max();
    const auto bits = static_cast<unsigned>(std::bit_width(2 * count + 1));
    std::vector<std::uint32_t> table((Index{1} << bits) + probes, vacant);
    items.points.resize(count);
    for (Index i = 0; i < count; ++i) {
        items.points[i] = i;
        const Index home = hash(i) * golden_ratio >> (64U - bits);
        for (Index place = home; place < home + probes; ++place) {
            if (table[place] == vacant) {
                table[place] = static_cast<std::uint32_t>(i);
                break;
            }
            if (same(i, table[place])) {
                items.points[i] = table[place];
                items.share_points = true;
                break;
            }
        }
    }
}

}  // namespace seqdiv
