// The paper's greedy (Algorithm 3, also called B2I).
//
// Opens with the pair of highest p[i] * p[j] * d(i, j), then always takes the highest p * gain.
#include "methods/methods.h"
#include "search/best_pair.h"
#include "search/greedy_steps.h"

namespace seqdiv {

void greedy(const Task& task, Order& order) {
    extend(task, task.objective, Merit::by_p(task.objective), order, task.stop, best_pair(task));
}

}  // namespace seqdiv
