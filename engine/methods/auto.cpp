// The default method: greedy by odds, then local search on the part of the list that readers reach.
//
// The paper's greedy picks by p * gain, which forgets that a low p also costs everything after it. Swapping
// neighbours shows that p / (1 - p) * gain decides. So this method:
//
// 1. builds one order by the odds and, where the best pair is cheap to find, one as the paper does;
// 2. improves their heads by local search;
// 3. keeps the best order, never below those it started from, and finishes it by the odds, which do not
//    involve reach and so survive its underflow.
#include <array>

#include "methods/methods.h"
#include "rules/rules.h"
#include "search/best_pair.h"
#include "search/greedy_steps.h"
#include "search/head_search.h"
#include "search/value.h"

namespace seqdiv {
namespace {

// The share of the value that may lie past the head, and past the point where orders are compared.
constexpr double past_head = 1e-4;
constexpr double past_horizon = 1e-10;
constexpr Index longest_head = 128;
constexpr Index longest_head_in_window = 48;
constexpr double margin = 1 + 1e-9;

// Where the value that can remain is about `share` of the whole, if gains grow with the position.
Index horizon(const Task& task, double share) {
    double reach = 1;
    double mass = 0;
    for (Index t = task.start; t < task.stop; ++t) {
        const double p = task.p(t);
        const auto place = static_cast<double>(t);
        if (t > task.start + 1 && reach * odds(p) * (place + 1 + odds(p)) <= share * mass) {
            return t;
        }
        reach *= p;
        mass += reach * place;
    }
    return task.stop;
}

// In itself, or beside the rest of the work.
bool pair_is_cheap(const Task& task) {
    constexpr double multiplications = 16e6;
    const auto points = static_cast<double>(task.list.leaders.size());
    return task.size <= 2 * task.stop || points * points / 2 * task.space.traits().cost <= multiplications;
}

// Whether the rest of the head is worth no more than a few times its opening pair.
bool pair_matters(const Task& task, Index head) {
    double reach = 1;
    double mass = 0;
    for (Index t = 2; t < head; ++t) {
        reach *= task.p(t);
        mass += reach * static_cast<double>(t);
    }
    return mass < 6;
}

// How the order that goes on by p * gain opens. Where it copies `first`, it is a second way to go on.
Order second_opening(const Task& task, const Order& first, Index head) {
    if (pair_is_cheap(task) || !task.objective.traits().opens_with_pair || task.start > 0) {
        return best_pair(task);
    }
    if (head <= 4) {  // the pair is most of the value, and there is little else to do
        return best_pair(task, 1024);
    }
    Order opening = pair_matters(task, head) ? best_pair(task, 32) : Order();
    // Without a pair, only the last places differ, where little follows and the odds overrate p.
    const Index length = opening.empty() ? head - 1 - head / 4 : head;
    for (const Index position : first) {
        if (opening.size() < length && std::ranges::find(opening, position) == opening.end()) {
            opening.push_back(position);
        }
    }
    return opening;
}

// The order by the odds and that by p * gain, up to `head`.
std::array<Order, 2> first_orders(const Task& task, const Order& opening, Index head,
                                  std::vector<Index>& runners_up) {
    const Objective& objective = task.objective;
    std::array orders{opening, opening};
    // Where p hardly varies the two choose alike, and on a long list a second pass is not worth its time.
    const bool is_flat = odds(task.p(task.start)) < 1.01 * odds(task.p(task.size - 1));
    if (is_flat && task.size > 4 * head && pair_is_cheap(task)) {
        extend(task, objective, Merit::by_p(objective), orders[0], head, best_pair(task), &runners_up);
        return {orders[0], orders[0]};
    }
    extend(task, objective, Merit::by_odds(objective), orders[0], head, {}, &runners_up);
    extend(task, objective, Merit::by_p(objective), orders[1], head, second_opening(task, orders[0], head));
    return orders;
}

// Of the candidates at one point, use the most relevant, in their own order. That never costs value.
void prefer_earlier_twins(const Task& task, Order& order) {
    const List& list = task.list;
    if (list.leaders.size() == task.size) {
        return;
    }
    std::vector<Index> next = list.leaders;
    for (Index& position : std::span(order).subspan(task.start)) {
        Index& earliest = next[list.slots[position]];
        while (earliest < task.start) {
            earliest = list.twins[earliest];
        }
        position = std::exchange(earliest, list.twins[earliest]);
    }
}

// A bound on what any items add after an order.
double most_after(const Task& task, const Order& order) {
    double reach = 1;
    double most = 0;
    for (Index t = task.start; t < task.stop && reach > 1e-100; ++t) {
        const bool beyond = t >= order.size();
        reach *= task.p(beyond ? task.start + t - order.size() : order[t]);
        most += beyond ? reach * task.objective.traits().largest_step * static_cast<double>(t + 1) : 0;
    }
    return most;
}

// The search did not see what follows the head, so a start might still turn out better.
void finish(const Task& task, std::array<Order, 2>& starts, Order& order) {
    const Objective& objective = task.objective;
    const std::array merits{Merit::by_odds(objective), Merit::by_p(objective)};
    extend(task, objective, merits[0], order, task.stop);
    double value = value_of(task, order);
    for (Index i = 0; i < starts.size(); ++i) {
        if (value_of(task, starts[i]) + most_after(task, starts[i]) <= value * margin) {
            continue;
        }
        extend(task, objective, merits[i], starts[i], horizon(task, past_horizon));
        if (value_of(task, starts[i]) > value * margin) {
            order = starts[i];
            extend(task, objective, merits[0], order, task.stop);
            value = value_of(task, order);
        }
    }
}

// Under rules the starts are whole pages, and fewer breaches come before more value.
void finish_under_rules(const Task& task, const std::array<Order, 2>& starts, Order& order) {
    if (order.size() < task.stop) {
        extend(task, task.objective, Merit::by_odds(task.objective), order, task.stop);
    }
    const auto breaches = [&](const Order& page) {
        task.rules->move_to(page);
        return task.rules->closing();
    };
    for (const Order& start : starts) {
        const Breaches own = breaches(order);
        const Breaches other = breaches(start);
        if (other < own || (other == own && value_of(task, start) > value_of(task, order) * margin)) {
            order = start;
        }
    }
}

}  // namespace

void automatic(const Task& task, Order& order) {
    const Objective& objective = task.objective;
    if (task.rules == nullptr && !objective.traits().repays_search) {
        extend(task, objective, Merit::by_odds(objective), order, task.stop);
        return;
    }
    const Index longest = objective.traits().memory == none ? longest_head : longest_head_in_window;
    const Index head = std::min(horizon(task, past_head), task.start + longest);
    std::vector<Index> runners_up;
    std::array starts = first_orders(task, order, head, runners_up);
    if (starts[0].size() == task.start) {  // the rules allow nothing
        return;
    }
    order = search_head(task, starts, runners_up, head);
    if (task.rules != nullptr) {
        finish_under_rules(task, starts, order);
        return;
    }
    prefer_earlier_twins(task, order);
    if (order.size() < task.stop) {
        finish(task, starts, order);
    }
}

}  // namespace seqdiv
