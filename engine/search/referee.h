// Holds the paths of a local search to the rules: none may have more breaches than the best so far.
#pragma once

#include "rules/rules.h"
#include "search/board.h"

namespace seqdiv {

class Referee {
public:
    // Paths of `length` members are the head of a longer page, unless that is the task's whole page.
    Referee(const Task& task, const Board& board, Index length)
        : task_(task),
          board_(board),
          rules_(*task.rules),
          head_(task.start + length < task.stop ? length : none) {}

    [[nodiscard]] Index effort() const { return rules_.effort(); }
    [[nodiscard]] double burden(Index member) const { return rules_.burden(board_.position(member)); }

    // Whether the path is within the standard. A better one becomes the standard, and sets `raised`.
    bool judge(Indices path, bool& raised) {
        go_to(path);
        const Breaches& breaches = verdict(path.size());
        raised = standard_.empty() || breaches < standard_;
        if (raised) {
            standard_ = breaches;
        }
        return breaches == standard_;
    }

    // Stand at the end of a path.
    void go_to(Indices path) {
        const Order& order = rules_.order();
        Index shared = 0;
        while (shared < path.size() && task_.start + shared < order.size() &&
               order[task_.start + shared] == board_.position(path[shared])) {
            ++shared;
        }
        rules_.rewind(task_.start + shared);
        for (const Index member : path.subspan(shared)) {
            rules_.push(board_.position(member));
        }
    }

    // These three are about the path last gone to.
    bool shuts_out(Index member) { return rules_.shuts_out(board_.position(member), standard_); }
    bool is_harmless(Index member) { return rules_.is_harmless(board_.position(member)); }
    bool forbids(Index member) { return rules_.forbids(board_.position(member)); }

    // Whether `rest` with a member put in before `place` is within the standard.
    bool allows(Indices rest, Index place, Index member) {
        rules_.rewind(task_.start + std::min(place, sound_));
        for (sound_ = rules_.order().size() - task_.start; sound_ < place; ++sound_) {
            if (!step(rest[sound_])) {
                return false;
            }
        }
        const auto steps = [this](Index later) { return step(later); };
        return step(member) && std::ranges::all_of(rest.subspan(place), steps) &&
               verdict(rest.size() + 1) <= standard_;
    }

    // Call before asking `allows` about a new `rest`, whose first `unchanged` members are known to be
    // allowed.
    void begin(Indices rest, Index unchanged) {
        go_to(rest.first(unchanged));
        sound_ = unchanged;
    }

private:
    const Breaches& verdict(Index length) { return length == head_ ? rules_.outlook() : rules_.closing(); }

    // Take one more step, unless it is already past the standard.
    bool step(Index member) {
        const Index x = board_.position(member);
        if (!rules_.breaks(x)) {
            rules_.push(x);
            return true;
        }
        if (standard_.back() == 0 || rules_.forbids(x)) {
            return false;
        }
        rules_.push(x);
        return rules_.so_far() <= standard_;
    }

    const Task& task_;
    const Board& board_;
    Rules& rules_;
    Index head_;
    Breaches standard_;
    Index sound_ = 0;  // how many members of `rest` the rules stand on
};

}  // namespace seqdiv
