// The share of two sets' labels that only one has. Two empty sets are at distance 0.
#include "loops/loops.h"
#include "spaces/space.h"
#include "spaces/table.h"

namespace seqdiv {
namespace {

constexpr Index mask_bits = 64;

// Up to this many distinct sets, their distances are worked out once (8 MB at most).
constexpr Index most_tabulated = 1024;

Index count_shared(Indices a, Indices b) {
    Index shared = 0;
    for (Index i = 0, j = 0; i < a.size() && j < b.size();) {
        const Index x = a[i];
        const Index y = b[j];
        shared += x == y ? 1 : 0;
        i += x <= y ? 1 : 0;
        j += x >= y ? 1 : 0;
    }
    return shared;
}

class JaccardSpace final : public Space {
public:
    explicit JaccardSpace(const Topics& sets)
        : Space({.size = sets.starts.size() - 1, .diameter = 1, .cost = 2}),
          sets_(sets),
          masks_(traits_.size) {
        for (Index point = 0; point < masks_.size(); ++point) {
            for (const Index label : sets.of(point)) {
                masks_[point] |= std::uint64_t{1} << (label % mask_bits);
            }
        }
    }

    void distances(Index from, Indices to, std::span<double> out) const override {
        if (sets_.count <= mask_bits) {
            loops.unshared_bits({masks_.data(), 1, to.data(), to.size()}, masks_[from], out.data());
            return;
        }
        const Indices own = sets_.of(from);
        for (Index i = 0; i < to.size(); ++i) {
            const Indices other = sets_.of(to[i]);
            const Index shared = (masks_[from] & masks_[to[i]]) == 0 ? 0 : count_shared(own, other);
            const Index either = own.size() + other.size() - shared;
            out[i] = either == 0 ? 0 : static_cast<double>(either - shared) / static_cast<double>(either);
        }
    }

private:
    Topics sets_;
    std::vector<std::uint64_t> masks_;  // bit `label % 64` is set for each label of a point
};

}  // namespace

Items jaccard_items(const Topics& sets, Indices points) {
    const std::shared_ptr<const Space> space = std::make_shared<JaccardSpace>(sets);
    return {.space = space->traits().size <= most_tabulated ? tabulated(*space) : space,
            .points = {points.begin(), points.end()},
            .share_points = true,  // in a table, many rows name the same item
            .topics = sets};
}

}  // namespace seqdiv
