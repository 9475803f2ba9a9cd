// Diversity-weighted utility maximisation (Ashkan, Kveton, Berkovsky and Wen, 2015).
//
// Takes items by falling p while they add a category, then the rest by score.
#include "methods/methods.h"

namespace seqdiv {

void dum(const Task& task, Order& order) {
    const auto coverage = coverage_objective({.items = task.items});
    const auto gains = coverage->gains(task.list.points, task.stop);
    for (Index position = 0; position < task.start; ++position) {
        gains->append(position);
    }
    for (Index position = task.start; position < task.size && order.size() < task.stop; ++position) {
        if (gains->of(position) > 0) {
            gains->append(position);
            order.push_back(position);
        }
    }
    fill_by_score(task, order, task.stop);
}

}  // namespace seqdiv
