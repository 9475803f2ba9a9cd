// Gains that each earlier item can only lower, so that an old gain is a ceiling on the new one.
#pragma once

#include "objectives/lazy_distances.h"
#include "objectives/objective.h"

namespace seqdiv {

// `lower(gain, distance)` is the gain after one more item at that distance.
template <class Lower>
class FallingGains : public Gains {
public:
    FallingGains(const Space& space, Indices points, Index steps, double most, Lower lower)
        : prefix_(space, points, steps), known_(points.size(), most), most_(most), lower_(lower) {}

    void append(Index slot) override { prefix_.append(slot); }

    double most() override { return most_; }

    std::span<const double> ceilings(Index first, Index count) override {
        return std::span(known_).subspan(first, count);
    }

    void work_out(Indices slots, std::span<const double> enough, std::span<double> gains) override {
        constexpr Index few = 4;  // the first few distances often settle it
        prefix_.run(
            slots, few,
            [this](Index slot, Index /*position*/, double apart) {
                known_[slot] = lower_(known_[slot], apart);
            },
            [&](Index i) { return known_[slots[i]] > enough[i]; });
        std::ranges::transform(slots, gains.begin(), [this](Index slot) { return known_[slot]; });
    }

protected:
    LazyDistances prefix_;
    std::vector<double> known_;

private:
    double most_;
    Lower lower_;
};

}  // namespace seqdiv
