// The straight-line distance between vectors.
#include <cmath>

#include "loops/loops.h"
#include "spaces/space.h"
#include "spaces/vector_stats.h"

namespace seqdiv {
namespace {

class EuclideanSpace final : public Space {
public:
    EuclideanSpace(Grid<float> vectors, double unit, double diameter)
        : Space({.size = vectors.height,
                 .diameter = diameter,
                 .rounding = 1e-6,
                 .cost = static_cast<double>(vectors.width),
                 .kind = DistanceKind::length}),
          vectors_(vectors),
          unit_(unit) {}

    void distances(Index from, Indices to, std::span<double> out) const override {
        loops.squared_distances({vectors_.cells.data(), vectors_.width, to.data(), to.size()},
                                vectors_[from].data(), out.data());
        for (double& apart : out.first(to.size())) {
            apart = std::sqrt(apart) * unit_;
        }
    }

private:
    Grid<float> vectors_;
    double unit_;
};

}  // namespace

Items euclidean_items(Grid<float> vectors, double unit, double diameter) {
    Items items;
    items.space = std::make_shared<EuclideanSpace>(vectors, unit, diameter);
    vector_stats(vectors, items);
    return items;
}

}  // namespace seqdiv
