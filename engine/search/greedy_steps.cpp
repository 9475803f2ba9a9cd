// Under rules, a step that looks harmless can still lead to a dead end. That is rare, so the steps are
// first taken without looking for dead ends. Only if the page then has more breaches than the rules foresaw
// is a better page searched for, and the steps are taken again with that page as the proof of what can be
// done.
#include "search/greedy_steps.h"

#include "search/dense_picker.h"
#include "search/repair.h"

namespace seqdiv {
namespace {

// How many items a step tries before it settles for the plan's own.
constexpr Index most_tries = 24;

// The picker's best item from which some page is as good as the plan. That page becomes the plan.
Index next_within_plan(Rules& rules, Picker& picker, Repair& repair, Page& plan) {
    const Order order = rules.order();
    const Index planned = plan.order[order.size()];
    const bool can_be_harmless = rules.is_harmless(planned);
    std::vector<Index> failed;
    const Filter allowed = [&](Index x) {
        return x == planned || ((can_be_harmless ? rules.is_harmless(x) : !rules.forbids(x)) &&
                                std::ranges::find(failed, x) == failed.end());
    };
    while (failed.size() < most_tries && !repair.is_spent()) {
        const Index x = picker.best(allowed);
        if (x == planned) {
            break;
        }
        Page other = repair.with_item(plan, order.size(), x);
        rules.move_to(order);
        if (other.breaches <= plan.breaches) {
            plan = std::move(other);
            return x;
        }
        failed.push_back(x);
    }
    return planned;
}

void extend_under_rules(const Task& task, const MakePicker& make_picker, Order& order) {
    Rules& rules = *task.rules;
    rules.move_to(order);
    const Breaches foreseen = rules.outlook();
    auto picker = make_picker();
    picker->take_all(order);
    const Page first_try = finish_page(rules, *picker, task.stop, task.signal);
    if (no_more_breaches(first_try.breaches, foreseen)) {
        order = first_try.order;
        return;
    }
    Repair repair(task, first_try);
    Page plan = repair.improve(first_try, order.size(), foreseen);
    if (plan.breaches < first_try.breaches) {
        picker = make_picker();
        picker->take_all(order);
        rules.move_to(order);
        while (rules.order().size() < plan.order.size()) {
            const Index x = next_within_plan(rules, *picker, repair, plan);
            picker->take(x);
            rules.push(x);
        }
        order = plan.order;
    } else {
        order = first_try.order;
    }
}

void extend_freely(Picker& picker, Order& order, Index stop) {
    picker.take_all(order);
    while (order.size() < stop) {
        order.push_back(picker.best({}));
        if (order.size() < stop) {
            picker.take(order.back());
        }
    }
}

}  // namespace

void extend(const Task& task, const MakePicker& make_picker, Order& order, Index stop) {
    if (task.rules != nullptr) {
        extend_under_rules(task, make_picker, order);
    } else if (order.size() < stop) {
        extend_freely(*make_picker(), order, stop);
    }
}

void extend(const Task& task, const Objective& objective, Merit merit, Order& order, Index stop,
            Indices preferred, std::vector<Index>* runners_up) {
    const auto make_picker = [&]() -> std::unique_ptr<Picker> {
        MeritPicker::Setting setting = MeritPicker::by(task, objective, merit);
        setting.preferred = preferred;
        setting.runners_up = runners_up;
        if (task.rules == nullptr && runners_up == nullptr && !setting.gains->by_point().empty()) {
            return std::make_unique<DensePicker>(task, std::move(setting));
        }
        return std::make_unique<MeritPicker>(task, std::move(setting));
    };
    extend(task, std::ref(make_picker), order, stop);
}

}  // namespace seqdiv
