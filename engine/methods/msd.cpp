// Max-sum diversification (Borodin, Lee and Ye, 2012).
//
// Takes the highest (1 - diversity) * p + diversity * the sum of distances to the earlier items.
// The paper's lambda is diversity / (1 - diversity).
#include "methods/methods.h"
#include "search/extending.h"

namespace seqdiv {

void msd(const Task& task, Order& order) {
    extend(task, *sum_objective({.items = task.items}), Merit::weighted(task.request.diversity), order,
           task.stop);
}

}  // namespace seqdiv
