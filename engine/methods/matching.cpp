// Greedy matching (the paper's Algorithm 2), made for equal p near 1. It uses p only to break ties.
//
// Pairs the items greedily by falling distance, lists the pairs in that order, and turns each so that its
// second item is the one further from the next pair.
//
// Two items that are each other's furthest free partner are a pair of the greedy matching. Following
// furthest partners until that happens finds the matching without sorting, or storing, all distances.
#include <array>

#include "lists/sorting.h"
#include "methods/methods.h"

namespace seqdiv {
namespace {

// The free position from `first` on that is furthest from `from`, or none.
Index furthest_free(const Task& task, Indices mates, Index from, Index first) {
    constexpr Index block = 32;
    Index furthest = none;
    double most = -1;
    for (Index next = first; next < task.size && most < task.space.diameter();) {
        std::array<Index, block> positions;
        std::array<Index, block> points;
        std::array<double, block> apart;
        Index count = 0;
        for (; next < task.size && count < block; ++next) {
            positions[count] = next;
            points[count] = task.point(next);
            count += next != from && mates[next] == none ? 1 : 0;
        }
        task.space.distances(task.point(from), {points.data(), count}, apart);
        for (Index i = 0; i < count; ++i) {
            if (apart[i] > most) {
                furthest = positions[i];
                most = apart[i];
            }
        }
    }
    return furthest;
}

std::vector<Index> match(const Task& task) {
    std::vector<Index> mates(task.size, none);
    std::vector<Index> chain;
    for (Index root = task.start; root < task.size; ++root) {
        if (mates[root] == none) {
            chain = {root};
        }
        while (!chain.empty()) {
            task.signal.check();
            const Index end = chain.back();
            const Index furthest = furthest_free(task, mates, end, root);
            if (furthest == none) {
                return mates;
            }
            if (chain.size() > 1 && furthest == chain[chain.size() - 2]) {
                mates[end] = furthest;
                mates[furthest] = end;
                chain.resize(chain.size() - 2);
            } else {
                chain.push_back(furthest);
            }
        }
    }
    return mates;
}

}  // namespace

void matching(const Task& task, Order& order) {
    const std::vector<Index> mates = match(task);
    std::vector<Index> firsts;
    std::vector<double> lengths(task.size);
    order.resize(task.size);
    for (Index position = task.start; position < task.size; ++position) {
        if (mates[position] == none) {
            order.back() = position;
        } else if (mates[position] > position) {
            firsts.push_back(position);
            lengths[position] = task.distance(position, mates[position]);
        }
    }
    sort_falling(firsts, lengths);
    for (Index pair = firsts.size(); pair-- > 0;) {
        const Index t = task.start + 2 * pair;
        order[t] = firsts[pair];
        order[t + 1] = mates[firsts[pair]];
        if (t + 2 < task.size &&
            task.distance(order[t + 1], order[t + 2]) < task.distance(order[t], order[t + 2])) {
            std::swap(order[t], order[t + 1]);
        }
    }
    order.resize(task.stop);
}

}  // namespace seqdiv
