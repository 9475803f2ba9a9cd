#include "search/value.h"

#include <numeric>
#include <unordered_map>

namespace seqdiv {
namespace {

// A slot for each step. On a long walk, steps at one point share a slot, so that no distance is asked twice.
struct Slots {
    explicit Slots(Indices walk) : points(walk) {
        constexpr Index short_walk = 160;
        if (walk.size() > short_walk) {
            std::unordered_map<Index, Index> slot_of;
            for (const Index point : walk) {
                const auto [entry, is_new] = slot_of.try_emplace(point, distinct.size());
                if (is_new) {
                    distinct.push_back(point);
                }
                by_step.push_back(entry->second);
            }
            points = distinct;
        }
    }

    [[nodiscard]] Index at(Index step) const { return by_step.empty() ? step : by_step[step]; }

    Indices points;
    std::vector<Index> distinct;
    std::vector<Index> by_step;
};

// How many steps can change a double. Only those are needed where no gain is to be shown.
Index steps_that_count(const Walk& walk, const Objective& objective, double value) {
    const auto length = static_cast<double>(walk.points.size());
    const double most = objective.traits().largest_step * length * length;
    double reach = 1;
    Index t = walk.earlier;
    for (; t < walk.points.size() && reach * most > value * 1e-18; ++t) {
        reach *= walk.p[t - walk.earlier];
    }
    return t;
}

double sum_steps(const Objective& objective, const Walk& walk, Index steps, const Signal& signal,
                 std::span<double> gains) {
    const Slots slots(walk.points.first(steps));
    const auto tracked = objective.gains(slots.points, steps);
    double reach = 1;
    double value = 0;
    for (Index t = 0; t < steps; ++t) {
        signal.check();
        if (t >= walk.earlier) {
            const double gain = objective.worth(t) == 0 ? 0 : tracked->of(slots.at(t));
            reach *= walk.p[t - walk.earlier];
            value += reach * gain;
            if (!gains.empty()) {
                gains[t - walk.earlier] = gain;
            }
        }
        if (t + 1 < steps) {
            tracked->append(slots.at(t));
        }
    }
    return value;
}

}  // namespace

double measure(const Objective& objective, const Walk& walk, const Signal& signal, std::span<double> reaches,
               std::span<double> gains) {
    if (!reaches.empty()) {
        std::partial_sum(walk.p.begin(), walk.p.end(), reaches.begin(), std::multiplies());
    }
    constexpr Index head = 8;
    if (!gains.empty() || walk.p.size() <= 6 * head) {
        return sum_steps(objective, walk, walk.points.size(), signal, gains);
    }
    const double at_least = sum_steps(objective, walk, walk.earlier + head, signal, {});
    const Index steps = steps_that_count(walk, objective, at_least);
    return steps <= walk.earlier + head ? at_least : sum_steps(objective, walk, steps, signal, {});
}

double value_of(const Task& task, const Order& order) {
    std::vector<Index> points(order.size());
    std::vector<double> p(order.size());
    for (Index t = 0; t < order.size(); ++t) {
        points[t] = task.point(order[t]);
        p[t] = task.p(order[t]);
    }
    return measure(task.objective, {points, std::span(p).subspan(task.start), task.start}, task.signal);
}

}  // namespace seqdiv
