#include "search/repair.h"

namespace seqdiv {
namespace {

Index least_harmful(Rules& rules, Picker& picker) {
    std::vector<Index> least;
    const Filter note_harm = [&](Index x) {
        if (!rules.forbids(x)) {
            const std::vector<Index>& harm = rules.harm(x);
            if (least.empty() || harm < least) {
                least = harm;
            }
        }
        return false;
    };
    static_cast<void>(picker.first(note_harm));
    if (least.empty()) {
        return picker.first([&](Index x) { return !rules.forbids(x); });
    }
    return picker.best([&](Index x) { return !rules.forbids(x) && rules.harm(x) == least; });
}

}  // namespace

Page finish_page(Rules& rules, Picker& picker, Index stop, const Signal& signal) {
    const Filter harmless = [&](Index x) { return rules.is_harmless(x); };
    while (rules.order().size() < stop) {
        signal.check();
        const Index x = picker.first(harmless) == none ? least_harmful(rules, picker) : picker.best(harmless);
        if (x == none) {
            break;
        }
        picker.take(x);
        rules.push(x);
    }
    return {rules.order(), rules.closing()};
}

Repair::Repair(const Task& task)
    : task_(task),
      rules_(*task.rules),
      allowance_(std::min<Index>(
          1'000'000, 8000 + 20 * task.size + 50 * (task.stop - task.start) * (task.stop - task.start))),
      last_effort_(rules_.effort() + 10 * allowance_) {}

Page Repair::improve(const Page& page, Index kept, const Breaches& goal) {
    return search(page, kept, goal, allowance_);
}

Page Repair::with_item(const Page& page, Index kept, Index x) {
    return search(force(page, kept, x, true), kept + 1, page.breaches, allowance_ / 16);
}

// Put x at `place`, unless a firm rule bars it. The item that stood there goes on to later places or out.
Page Repair::force(const Page& page, Index place, Index x, bool keeps_ousted) {
    const Indices order = page.order;
    rules_.move_to(order.first(place));
    Picker picker(task_.size, order.subspan(keeps_ousted ? place : place + 1));
    for (const Index position : rules_.order()) {
        picker.take(position);
    }
    if (!picker.is_taken(x) && !rules_.forbids(x)) {
        picker.take(x);
        rules_.push(x);
    }
    return finish_page(rules_, picker, task_.stop, task_.signal);
}

Page Repair::search(Page page, Index kept, const Breaches& goal, Index effort) {
    const Index end = rules_.effort() + effort;
    // A try may ask the rules nothing, so the tries are counted as well.
    for (Index tries = 0; tries < effort / 8 && rules_.effort() < end; ++tries) {
        if (kept >= page.order.size() || no_more_breaches(page.breaches, goal)) {
            break;
        }
        const Index place = kept + random_.below(page.order.size() - kept);
        const bool from_page = random_.uniform() < 0.4;
        const Index x = from_page ? page.order[place + random_.below(page.order.size() - place)]
                                  : task_.start + random_.below(task_.size - task_.start);
        Page other = force(page, place, x, random_.uniform() < 0.5);
        if (other.breaches <= page.breaches) {
            page = std::move(other);
        }
    }
    return page;
}

}  // namespace seqdiv
