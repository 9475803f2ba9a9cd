// What an order is worth.
#pragma once

#include "search/task.h"

namespace seqdiv {

// Points in the order of a list. The first `earlier` of them were shown before, and are not valued.
struct ShownItems {
    Indices points;
    std::span<const double> p;  // of those that follow
    Index earlier = 0;
};

// The sum of reach * gain. `reaches` and `gains` may be empty, and a long order is then valued sooner.
double measure(const Objective& objective, const ShownItems& shown, const Signal& signal,
               std::span<double> reaches = {}, std::span<double> gains = {});

// The value of an order from the task's start on, by the p that methods rank by.
double value_of(const Task& task, const Order& order);

}  // namespace seqdiv
