#include "search/repair.h"

#include <numeric>

namespace seqdiv {
namespace {

Index allowance_for(Index places) {
    return std::min<Index>(1'000'000, 20'000 + 400 * places * places);
}

// The most relevant few of some rising positions, and under a budget the cheapest few too.
std::vector<Index> best_and_cheapest(const Rules& rules, std::vector<Index> positions, Index few) {
    const auto count = static_cast<std::ptrdiff_t>(std::min(few, positions.size()));
    std::vector<Index> chosen(positions.begin(), positions.begin() + count);
    std::ranges::partial_sort(positions, positions.begin() + count, {},
                              [&](Index x) { return std::pair(rules.burden(x), x); });
    chosen.insert(chosen.begin(), positions.begin(), positions.begin() + count);
    return chosen;
}

}  // namespace

Repair::Repair(const Task& task, const Page& page)
    : task_(task),
      rules_(*task.rules),
      allowance_(allowance_for(task.stop - task.start)),
      last_effort_(rules_.effort() + 6 * allowance_) {
    gather(page);
}

void Repair::gather(const Page& page) {
    const Index places = task_.stop - task_.start;
    for (const auto& positions : rules_.wanted()) {
        const std::vector<Index> some = best_and_cheapest(rules_, positions, places + 8);
        wanted_.insert(wanted_.end(), some.begin(), some.end());
    }
    std::vector<Index> free(task_.size - task_.start);
    std::iota(free.begin(), free.end(), task_.start);
    pool_ = best_and_cheapest(rules_, free, 2 * places + 16);
    // Where the top of the list is all of a kind, what helps lies further down.
    const Index further = std::min(free.size(), 8 * places + 32);
    for (Index i = 0; i < further; ++i) {
        pool_.push_back(free[i * free.size() / further]);
    }
    const Indices placed = Indices(page.order).subspan(task_.start);
    pool_.insert(pool_.end(), placed.begin(), placed.end());
    pool_.insert(pool_.end(), wanted_.begin(), wanted_.end());
    std::ranges::sort(pool_);
    pool_.erase(std::unique(pool_.begin(), pool_.end()), pool_.end());
}

Page Repair::improve(const Page& page, Index kept, const Breaches& goal) {
    return search(page, kept, goal, allowance_);
}

Page Repair::with_item(const Page& page, Index kept, Index x) {
    const Indices order = page.order;
    return search(rebuild(order.first(kept), x, order.subspan(kept)), kept + 1, page.breaches,
                  allowance_ / 48);
}

Page Repair::search(Page page, Index kept, const Breaches& goal, Index effort) {
    const Index all = goal.size();
    for (Index rule = 0; rule + 1 < all; ++rule) {
        if (page.breaches[rule] > goal[rule]) {
            random_walk(page, kept, goal, rule + 1, effort);
        }
    }
    random_walk(page, kept, goal, all, effort / 4);  // the last is how early the breaches come
    return fill_up(page);
}

void Repair::random_walk(Page& best, Index kept, const Breaches& goal, Index rules, Index effort) {
    const auto is_worse = [rules](const Breaches& a, const Breaches& b) {
        return std::ranges::lexicographical_compare(Indices(b).first(rules), Indices(a).first(rules));
    };
    const Index end = rules_.effort() + effort;
    Page page = best;
    // A try may ask the rules nothing, so the tries are counted as well.
    for (Index tries = 0; tries < effort / 8 && rules_.effort() < end; ++tries) {
        if (kept >= page.order.size() || !is_worse(best.breaches, goal)) {
            return;
        }
        Page other = attempt(page, kept);
        if (!is_worse(other.breaches, page.breaches)) {
            page = std::move(other);
            if (page.breaches < best.breaches) {
                best = page;
            }
        }
    }
}

Page Repair::attempt(const Page& page, Index kept) {
    const Indices order = page.order;
    const double kind = random_.uniform();
    if (kind < 0.4 && !wanted_.empty()) {
        // With a wanted item first, whatever stands in its way falls out. It may then go back to its own
        // place.
        const Index place = kept + random_.below(order.size() - kept, 3);
        const Index x = wanted_[random_.below(wanted_.size())];
        Page cleared = rebuild(order.first(place), x, order.subspan(place));
        if (cleared.breaches <= page.breaches && kind < 0.2) {
            return cleared;
        }
        return rebuild(order.first(place), none, Indices(cleared.order).subspan(place));
    }
    const Index place = kept + random_.below(order.size() - kept);
    const Index x = random_.uniform() < 0.4 ? order[place + random_.below(order.size() - place)]
                                            : pool_[random_.below(pool_.size())];
    const bool replaces = random_.uniform() < 0.5;
    return rebuild(order.first(place), x, order.subspan(replaces ? place + 1 : place));
}

// After `start` comes the forced item, unless a firm rule bars it; then the preferred items, then the pool.
Page Repair::rebuild(Indices start, Index forced, Indices preferred) {
    preferred_.assign(preferred.begin(), preferred.end());
    preferred_.insert(preferred_.end(), pool_.begin(), pool_.end());
    Picker picker(task_.size, preferred_, Picker::Scope::preferred_only);
    picker.take_all(start);
    rules_.move_to(start);
    if (forced != none && !picker.is_taken(forced) && !rules_.forbids(forced)) {
        picker.take(forced);
        rules_.push(forced);
    }
    return finish_page(rules_, picker, task_.stop, task_.signal);
}

// A page that the pool cannot fill may go on with the rest of the list.
Page Repair::fill_up(const Page& page) {
    if (page.order.size() == task_.stop) {
        return page;
    }
    Picker picker(task_.size);
    picker.take_all(page.order);
    rules_.move_to(page.order);
    return finish_page(rules_, picker, task_.stop, task_.signal);
}

}  // namespace seqdiv
