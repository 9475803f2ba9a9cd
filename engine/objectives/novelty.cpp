// novelty: an item gains its distance to the nearest earlier item.
#include "objectives/distance_effects.h"
#include "objectives/falling_gains.h"
#include "objectives/row_gains.h"

namespace seqdiv {
namespace {

struct Nearest {
    double operator()(double gain, double apart) const { return std::min(gain, apart); }
};

// After an empty prefix every gain is the diameter, which counts for nothing.
class NoveltyGains final : public FallingGains<Nearest> {
public:
    NoveltyGains(const Space& space, Indices points, Index steps)
        : FallingGains(space, points, steps, space.diameter(), {}), space_(space), points_(points) {}

    void append(Index slot) override {
        if (prefix_.size() == 0) {
            space_.ceilings(points_[slot], points_, known_);
        }
        FallingGains::append(slot);
    }

private:
    const Space& space_;
    Indices points_;
};

class Novelty final : public Objective {
public:
    explicit Novelty(const Space& space)
        : Objective({.combine = Combine::least, .opens_with_pair = true, .largest_step = space.diameter()}),
          space_(space) {}

    [[nodiscard]] std::unique_ptr<Gains> gains(Indices points, Index steps) const override {
        if (RowGains::suit(space_, points)) {
            return std::make_unique<RowGains>(space_, points, Combine::least);
        }
        return std::make_unique<NoveltyGains>(space_, points, steps);
    }

    [[nodiscard]] std::unique_ptr<Effects> effects(Indices /*earlier*/) const override {
        return std::make_unique<DistanceEffects>(space_);
    }

private:
    const Space& space_;
};

}  // namespace

std::unique_ptr<Objective> novelty_objective(const Pool& pool) {
    return std::make_unique<Novelty>(*pool.items.space);
}

}  // namespace seqdiv
