// The ranking methods. Each file opens with its formula, and seqdiv.textbook has its twin in NumPy.
#pragma once

#include <string_view>

#include "search/task.h"

namespace seqdiv {

void automatic(const Task& task, Order& order);
void best_tau(const Task& task, Order& order);
void dpp(const Task& task, Order& order);
void dum(const Task& task, Order& order);
void exact(const Task& task, Order& order);
void exact_by_pages(const Task& task, Order& order);
void explore(const Task& task, Order& order);
void greedy(const Task& task, Order& order);
void matching(const Task& task, Order& order);
void mmr(const Task& task, Order& order);
void msd(const Task& task, Order& order);
void relevance(const Task& task, Order& order);
void shuffle(const Task& task, Order& order);

// Both throw std::invalid_argument for an unknown name.
Method method_named(std::string_view name);
MakeObjective objective_named(std::string_view name);

}  // namespace seqdiv
