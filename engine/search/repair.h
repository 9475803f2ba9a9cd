// Look for a page with fewer breaches, whatever its value.
//
// A try forces some item into some place, and lets the rest of the page follow in its old order as far as
// the rules allow. It is kept unless it is worse, so the search wanders among equals until one is better.
#pragma once

#include "rules/rules.h"
#include "search/picker.h"
#include "search/random.h"

namespace seqdiv {

// A finished order.
struct Page {
    Order order;
    Breaches breaches;
};

// Go on from the rules' order with the picker's best harmless item, or else its best of the least harmful,
// until the order is `stop` long or the firm rules allow nothing. The picker must have taken that order.
Page finish_page(Rules& rules, Picker& picker, Index stop, const Signal& signal);

// Leaves the rules at any order.
class Repair {
public:
    explicit Repair(const Task& task);

    // Keeps the first `kept` positions. Stops at a page with no more breaches than `goal`.
    Page improve(const Page& page, Index kept, const Breaches& goal);

    // The best page found that has x after the first `kept` positions of `page`.
    Page with_item(const Page& page, Index kept, Index x);

    [[nodiscard]] bool is_spent() const { return rules_.effort() > last_effort_; }

private:
    Page force(const Page& page, Index place, Index x, bool keeps_ousted);
    Page search(Page page, Index kept, const Breaches& goal, Index effort);

    const Task& task_;
    Rules& rules_;
    Random random_;
    Index allowance_;    // the effort for one search
    Index last_effort_;  // at which all searching ends
};

}  // namespace seqdiv
