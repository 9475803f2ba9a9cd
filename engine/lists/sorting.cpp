#include "lists/sorting.h"

#include <algorithm>
#include <functional>
#include <numeric>
#include <vector>

namespace seqdiv {
namespace {

constexpr Index short_run = 24;

struct Keyed {
    double key;
    Index index;
};

// Stable, and fast where every entry is near its place.
void insertion_sort(std::span<Keyed> entries) {
    for (Index i = 1; i < entries.size(); ++i) {
        const Keyed entry = entries[i];
        Index j = i;
        for (; j > 0 && entries[j - 1].key < entry.key; --j) {
            entries[j] = entries[j - 1];
        }
        entries[j] = entry;
    }
}

}  // namespace

// One pass deals the keys into twice as many buckets. That leaves little to sort unless they are very
// skewed, and is several times as fast as comparing them all.
void sort_falling(std::span<Index> indices, std::span<const double> keys) {
    const auto key = [keys](Index i) { return keys[i]; };
    if (std::ranges::is_sorted(indices, std::greater(), key)) {
        return;
    }
    double lowest = infinity;
    double highest = -infinity;
    for (const Index i : indices) {
        lowest = std::min(lowest, keys[i]);
        highest = std::max(highest, keys[i]);
    }
    const Index buckets = 2 * indices.size();
    const double density = static_cast<double>(buckets - 1) / (highest - lowest);
    const bool spreads = density > 0 && density < infinity;
    const auto bucket = [&](Index i) {
        return spreads ? static_cast<Index>(static_cast<std::int64_t>((highest - keys[i]) * density)) : 0;
    };
    std::vector<std::uint32_t> next(buckets + 1);
    std::vector<Index> crowded;
    for (const Index i : indices) {
        if (++next[bucket(i) + 1] == short_run) {
            crowded.push_back(bucket(i));
        }
    }
    std::partial_sum(next.begin(), next.end(), next.begin());
    Matrix<Keyed> storage(1, indices.size());
    const std::span<Keyed> entries = storage[0];
    for (const Index i : indices) {
        entries[next[bucket(i)]++] = {keys[i], i};
    }
    for (const Index b : crowded) {
        const Index first = b == 0 ? 0 : next[b - 1];
        std::ranges::stable_sort(entries.subspan(first, next[b] - first), std::greater(), &Keyed::key);
    }
    insertion_sort(entries);
    std::ranges::transform(entries, indices.begin(), &Keyed::index);
}

}  // namespace seqdiv
