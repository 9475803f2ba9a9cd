// Improve the part of an order that readers reach, on a shortlist of its items and their runners-up.
#pragma once

#include "search/task.h"

namespace seqdiv {

// The best first `head` positions that local search finds from `starts`, within a budget that grows with the
// list. It may be shorter: see `LocalSearch::best`.
Order search_head(const Task& task, std::span<const Order> starts, Indices runners_up, Index head);

}  // namespace seqdiv
