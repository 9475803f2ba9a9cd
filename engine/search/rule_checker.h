// Checks the paths of a local search against the rules: none may have more breaches than the best so far.
#pragma once

#include "rules/rules.h"
#include "search/gain_table.h"

namespace seqdiv {

class RuleChecker {
public:
    // Paths of `length` members are the head of a longer page, unless that is the task's whole page.
    RuleChecker(const Task& task, const GainTable& table, Index length)
        : task_(task),
          table_(table),
          rules_(*task.rules),
          head_(task.start + length < task.stop ? length : none) {}

    [[nodiscard]] Index effort() const { return rules_.effort(); }
    [[nodiscard]] double burden(Index member) const { return rules_.burden(table_.position(member)); }

    // Whether the path has no more breaches than the best so far. One with fewer sets `improved`.
    bool accepts(Indices path, bool& improved) {
        go_to(path);
        const Breaches& breaches = breaches_at(path.size());
        improved = fewest_.empty() || breaches < fewest_;
        if (improved) {
            fewest_ = breaches;
        }
        return breaches == fewest_;
    }

    // Bring the rules to the end of a path.
    void go_to(Indices path) {
        const Order& order = rules_.order();
        Index shared = 0;
        while (shared < path.size() && task_.start + shared < order.size() &&
               order[task_.start + shared] == table_.position(path[shared])) {
            ++shared;
        }
        rules_.rewind(task_.start + shared);
        for (const Index member : path.subspan(shared)) {
            rules_.push(table_.position(member));
        }
    }

    // These three are about the path last gone to.
    bool shuts_out(Index member) { return rules_.shuts_out(table_.position(member), fewest_); }
    bool is_harmless(Index member) { return rules_.is_harmless(table_.position(member)); }
    bool forbids(Index member) { return rules_.forbids(table_.position(member)); }

    // Whether `rest` with a member put in before `place` has no more breaches than the best so far.
    bool allows(Indices rest, Index place, Index member) {
        rules_.rewind(task_.start + std::min(place, checked_));
        for (checked_ = rules_.order().size() - task_.start; checked_ < place; ++checked_) {
            if (!step(rest[checked_])) {
                return false;
            }
        }
        const auto steps = [this](Index later) { return step(later); };
        return step(member) && std::ranges::all_of(rest.subspan(place), steps) &&
               breaches_at(rest.size() + 1) <= fewest_;
    }

    // Call before asking `allows` about a new `rest`, whose first `unchanged` members are known to be
    // allowed.
    void begin(Indices rest, Index unchanged) {
        go_to(rest.first(unchanged));
        checked_ = unchanged;
    }

private:
    const Breaches& breaches_at(Index length) {
        return length == head_ ? rules_.outlook() : rules_.closing();
    }

    // Take one more step, unless the path would have more breaches than the best so far.
    bool step(Index member) {
        const Index x = table_.position(member);
        if (!rules_.breaks(x)) {
            rules_.push(x);
            return true;
        }
        if (fewest_.back() == 0 || rules_.forbids(x)) {
            return false;
        }
        rules_.push(x);
        return rules_.so_far() <= fewest_;
    }

    const Task& task_;
    const GainTable& table_;
    Rules& rules_;
    Index head_;
    Breaches fewest_;
    Index checked_ = 0;  // how many members of `rest` the rules have been taken through
};

}  // namespace seqdiv
