// What an item gains after the items before it.
#pragma once

#include "gains.h"
#include "loops/loops.h"
#include "spaces/space.h"

namespace seqdiv {

// How placing one point changes the gains of others.
class Effects {
public:
    virtual ~Effects() = default;

    // The effect of the last point of `path` on each of `others`.
    virtual void of(Indices path, Indices others, std::span<double> out) = 0;
};

// A gain after an effect under Combine::multiply.
inline double multiplied(double gain, double effect) {
    return std::max(gain * effect, std::min({least_gain, gain, effect}));
}

// An objective belongs to one list.
class Objective {
public:
    struct Traits {
        Combine combine = Combine::add;
        bool gains_fall = true;        // no gain rises as the prefix grows
        bool opens_with_pair = false;  // the first item gains nothing, so the first two swap at no cost
        bool top_hit_leads = false;
        bool repays_search = true;         // local search does better than greedy steps by the odds
        bool effects_follow_path = false;  // an effect depends on the points before it too
        bool effects_are_mutual = true;    // the effect of a on b is that of b on a
        Index memory = none;      // how many of the items just before it a gain depends on; none for all
        double largest_step = 0;  // no gain is above this times the prefix's length plus one
    };

    explicit Objective(Traits given) : traits_(given) {}
    virtual ~Objective() = default;

    [[nodiscard]] const Traits& traits() const { return traits_; }

    // The gains of `points`, after a prefix that will grow to at most `steps` of them.
    [[nodiscard]] virtual std::unique_ptr<Gains> gains(Indices points, Index steps) const = 0;

    // The effects along paths that follow `earlier`.
    [[nodiscard]] virtual std::unique_ptr<Effects> effects(Indices earlier) const = 0;

    // What the gain at a position counts for: 0 or 1.
    [[nodiscard]] double worth(Index position) const {
        return position == 0 && traits_.opens_with_pair ? 0 : 1;
    }

    [[nodiscard]] double after(double gain, double effect) const {
        if (traits_.combine == Combine::add) {
            return gain + effect;
        }
        return traits_.combine == Combine::least ? std::min(gain, effect) : multiplied(gain, effect);
    }

private:
    Traits traits_;
};

// A list as it was given: each row's point and score.
struct Pool {
    const Items& items;
    Indices points = {};
    std::span<const double> scores = {};
};

using MakeObjective = std::unique_ptr<Objective> (*)(const Pool&);

std::unique_ptr<Objective> sum_objective(const Pool& pool);
std::unique_ptr<Objective> novelty_objective(const Pool& pool);
std::unique_ptr<Objective> coverage_objective(const Pool& pool);
std::unique_ptr<Objective> shares_objective(const Pool& pool);
std::unique_ptr<Objective> distinct_objective(const Pool& pool);

}  // namespace seqdiv
