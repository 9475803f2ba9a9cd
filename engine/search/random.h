// Seeded random numbers that are the same on every machine: SplitMix64.
#pragma once

#include <numbers>

#include "search/task.h"

namespace seqdiv {

class Random {
public:
    explicit Random(std::uint64_t state = 0) : state_(state) {}

    // Seeded by the request and the list itself: lists draw apart, yet the same alone as in a batch.
    static Random for_list(const Task& task) {
        std::uint64_t state = mixed(task.request.seed);
        double total = 0;
        for (Index position = task.start + 1; position < task.size; ++position) {
            state = mixed(state + task.list.rows[position] - task.list.rows[position - 1]);
            total += task.p(position);
        }
        // Only the first digits of the mean p count, since rescaling the scores changes its last.
        constexpr double coarse = 1000 * std::numbers::pi;
        return Random(state + static_cast<std::uint64_t>(total / static_cast<double>(task.size) * coarse));
    }

    // In [0, 1).
    double uniform() {
        state_ += 0x9E3779B97F4A7C15;
        return static_cast<double>(mixed(state_) >> 11) * 0x1p-53;
    }

    // Below `count`. A higher `power` favours the low ones.
    Index below(Index count, int power = 1) {
        const double drawn = uniform();
        double share = drawn;
        for (int i = 1; i < power; ++i) {
            share *= drawn;
        }
        return static_cast<Index>(share * static_cast<double>(count));
    }

private:
    static std::uint64_t mixed(std::uint64_t state) {
        state = (state ^ (state >> 30)) * 0xBF58476D1CE4E5B9;
        state = (state ^ (state >> 27)) * 0x94D049BB133111EB;
        return state ^ (state >> 31);
    }

    std::uint64_t state_;
};

// Finish an order with a uniform draw from the positions that it lacks.
inline void fill_at_random(const Task& task, Random& random, Order& order) {
    const Index placed = order.size();
    fill_by_score(task, order, task.size);
    for (Index t = placed; t < task.stop; ++t) {
        std::swap(order[t], order[t + random.below(task.size - t)]);
    }
    order.resize(task.stop);
}

}  // namespace seqdiv
