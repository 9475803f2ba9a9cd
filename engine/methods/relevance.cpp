// Score order, which is how every list arrives.
#include "methods/methods.h"
#include "search/greedy_steps.h"

namespace seqdiv {

void relevance(const Task& task, Order& order) {
    extend(task, [&] { return std::make_unique<Picker>(task.size); }, order, task.stop);
}

}  // namespace seqdiv
