// sum: an item gains its distances to all earlier items (the paper's MaxSSD).
#include "objectives/distance_effects.h"
#include "objectives/lazy_distances.h"
#include "objectives/row_gains.h"

namespace seqdiv {
namespace {

class SumGains final : public Gains {
public:
    SumGains(const Space& space, Indices points, Index steps)
        : diameter_(space.diameter()), prefix_(space, points, steps), known_(points.size()) {}

    void append(Index slot) override { prefix_.append(slot); }

    double most() override { return static_cast<double>(prefix_.size()) * diameter_; }

    std::span<const double> ceilings(Index first, Index count) override {
        for (Index i = 0; i < count; ++i) {
            ceilings_[i] = known_[first + i] + static_cast<double>(prefix_.behind(first + i)) * diameter_;
        }
        return {ceilings_.data(), count};
    }

    void work_out(Indices slots, std::span<const double> /*enough*/, std::span<double> gains) override {
        prefix_.run(
            slots, longest_block,
            [this](Index slot, Index /*position*/, double apart) { known_[slot] += apart; },
            [](Index /*i*/) { return true; });
        std::ranges::transform(slots, gains.begin(), [this](Index slot) { return known_[slot]; });
    }

private:
    double diameter_;
    LazyDistances prefix_;
    std::vector<double> known_;
    std::array<double, longest_block> ceilings_;
};

class Sum final : public Objective {
public:
    explicit Sum(const Space& space)
        : Objective({.gains_fall = false, .opens_with_pair = true, .largest_step = space.diameter()}),
          space_(space) {}

    [[nodiscard]] std::unique_ptr<Gains> gains(Indices points, Index steps) const override {
        if (RowGains::suit(space_, points)) {
            return std::make_unique<RowGains>(space_, points, Combine::add);
        }
        auto short_cut = space_.distance_sums(points, steps);
        return short_cut ? std::move(short_cut) : std::make_unique<SumGains>(space_, points, steps);
    }

    [[nodiscard]] std::unique_ptr<Effects> effects(Indices /*earlier*/) const override {
        return std::make_unique<DistanceEffects>(space_);
    }

private:
    const Space& space_;
};

}  // namespace

std::unique_ptr<Objective> sum_objective(const Pool& pool) {
    return std::make_unique<Sum>(*pool.items.space);
}

}  // namespace seqdiv
