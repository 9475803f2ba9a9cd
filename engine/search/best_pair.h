// The best opening pair: the one with the highest p[i] * p[j] * d(i, j).
#pragma once

#include "search/task.h"

namespace seqdiv {

// The pair, with the more relevant first. It is empty where no pair gains anything, or where the list does
// not open with a pair. If there are more than `among` distinct points, it is the best pair of the first
// `among`, improved by trading partners with the whole list a few times.
Order best_pair(const Task& task, Index among = none);

}  // namespace seqdiv
