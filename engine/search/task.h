// What a method is given.
#pragma once

#include "lists/list.h"

namespace seqdiv {

class Rules;

// A method is handed an order that holds the positions before `start`, and appends distinct positions below
// `size` until it is `stop` long. Only rules let it end sooner. It is always so that start < stop.
struct Task {
    const Request& request;
    const Space& space;
    const Objective& objective;
    const Items& items;
    const List& list;
    const Signal& signal;
    Rules* rules;  // null without any
    Index start;
    Index stop;
    Index size;

    [[nodiscard]] double p(Index position) const { return list.p[position]; }
    [[nodiscard]] Index point(Index position) const { return list.points[position]; }
    [[nodiscard]] double distance(Index a, Index b) const { return space.distance(point(a), point(b)); }
};

// Append the positions that the order lacks, by falling p, until it is `stop` long.
inline void fill_by_score(const Task& task, Order& order, Index stop) {
    std::vector<std::uint8_t> taken(task.size);
    for (const Index position : order) {
        taken[position] = 1;
    }
    for (Index position = 0; order.size() < stop; ++position) {
        if (taken[position] == 0) {
            order.push_back(position);
        }
    }
}

}  // namespace seqdiv
