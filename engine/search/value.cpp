#include "search/value.h"

#include <numeric>
#include <unordered_map>

namespace seqdiv {
namespace {

// A slot for each step. On a long order, steps at one point share a slot, so that no distance is asked twice.
struct Slots {
    explicit Slots(Indices shown) : points(shown) {
        constexpr Index short_order = 160;
        if (shown.size() > short_order) {
            std::unordered_map<Index, Index> slot_of;
            for (const Index point : shown) {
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
Index steps_that_count(const ShownItems& shown, const Objective& objective, double value) {
    const auto length = static_cast<double>(shown.points.size());
    const double most = objective.traits().largest_step * length * length;
    double reach = 1;
    Index t = shown.earlier;
    for (; t < shown.points.size() && reach * most > value * 1e-18; ++t) {
        reach *= shown.p[t - shown.earlier];
    }
    return t;
}

double sum_steps(const Objective& objective, const ShownItems& shown, Index steps, const Signal& signal,
                 std::span<double> gains) {
    const Slots slots(shown.points.first(steps));
    const auto tracked = objective.gains(slots.points, steps);
    double reach = 1;
    double value = 0;
    for (Index t = 0; t < steps; ++t) {
        signal.check();
        if (t >= shown.earlier) {
            const double gain = objective.worth(t) == 0 ? 0 : tracked->of(slots.at(t));
            reach *= shown.p[t - shown.earlier];
            value += reach * gain;
            if (!gains.empty()) {
                gains[t - shown.earlier] = gain;
            }
        }
        if (t + 1 < steps) {
            tracked->append(slots.at(t));
        }
    }
    return value;
}

}  // namespace

double measure(const Objective& objective, const ShownItems& shown, const Signal& signal,
               std::span<double> reaches, std::span<double> gains) {
    if (!reaches.empty()) {
        std::partial_sum(shown.p.begin(), shown.p.end(), reaches.begin(), std::multiplies());
    }
    constexpr Index head = 8;
    if (!gains.empty() || shown.p.size() <= 6 * head) {
        return sum_steps(objective, shown, shown.points.size(), signal, gains);
    }
    const double at_least = sum_steps(objective, shown, shown.earlier + head, signal, {});
    const Index steps = steps_that_count(shown, objective, at_least);
    return steps <= shown.earlier + head ? at_least : sum_steps(objective, shown, steps, signal, {});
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
