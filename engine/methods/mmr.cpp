// Maximal marginal relevance (Carbonell and Goldstein, 1998).
//
// Takes the highest lambda * p - (1 - lambda) * max(1 - d), with lambda = 1 - diversity.
// Up to a constant, that is (1 - diversity) * p + diversity * the distance to the nearest earlier item.
#include "methods/methods.h"
#include "objectives/window.h"
#include "search/greedy_steps.h"

namespace seqdiv {

void mmr(const Task& task, Order& order) {
    const auto nearest = windowed(novelty_objective({.items = task.items}), task.request.memory);
    extend(task, *nearest, Merit::weighted(task.request.diversity), order, task.stop);
}

}  // namespace seqdiv
