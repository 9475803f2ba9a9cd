// Best-first branch and bound over the openings of a list.
#pragma once

#include "search/task.h"

namespace seqdiv {

struct Search {
    double slack = 1;               // stop once no order can be worth more than this times the best known
    double seconds = 0;             // or after this long
    bool keeps_soft_rules = false;  // only orders without a breach count
};

// Values count from the task's start on.
struct Certificate {
    double bound = 0;  // on every order
    Order
        opening;  // the positions from the start on of an order that beats the value given, if one was found
};

Certificate branch_and_bound(const Task& task, double value, const Search& search);

}  // namespace seqdiv
