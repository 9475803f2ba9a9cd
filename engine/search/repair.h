// Look for a page with fewer breaches, whatever its value.
//
// A try forces some item into some place, and lets the rest of the page follow in its old order as far as
// the rules allow. It is kept unless it is worse, so the search moves among equally good pages until one is
// better. The rules are mended in their order, and later ones do not hold back the search for an earlier one.
// Tries draw on a pool of a few pages' worth of items, so that their cost does not grow with the list.
#pragma once

#include "search/page_completion.h"
#include "search/random.h"

namespace seqdiv {

// Leaves the rules at any order.
class Repair {
public:
    // The pool takes in the items of `page`.
    Repair(const Task& task, const Page& page);

    // Keeps the first `kept` positions. Stops at a page with no more breaches than `goal`.
    Page improve(const Page& page, Index kept, const Breaches& goal);

    // The best page found that has x after the first `kept` positions of `page`.
    Page with_item(const Page& page, Index kept, Index x);

    [[nodiscard]] bool is_spent() const { return rules_.effort() > last_effort_; }

private:
    void gather(const Page& page);
    // Tries are compared by the first `rules` of their breaches alone.
    void random_walk(Page& best, Index kept, const Breaches& goal, Index rules, Index effort);
    Page search(Page page, Index kept, const Breaches& goal, Index effort);
    Page attempt(const Page& page, Index kept);
    Page rebuild(Indices start, Index forced, Indices preferred);
    Page fill_up(const Page& page);

    const Task& task_;
    Rules& rules_;
    Random random_;
    std::vector<Index> pool_;       // rising positions
    std::vector<Index> wanted_;     // those that some rule asks for, the least costly first
    std::vector<Index> preferred_;  // scratch space
    Index allowance_;               // the effort for one search
    Index last_effort_;             // at which all searching ends
};

}  // namespace seqdiv
