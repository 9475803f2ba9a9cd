// A seeded shuffle.
#include "search/random.h"

#include "methods/methods.h"

namespace seqdiv {

void shuffle(const Task& task, Order& order) {
    Random random = Random::for_list(task);
    fill_at_random(task, random, order);
}

}  // namespace seqdiv
