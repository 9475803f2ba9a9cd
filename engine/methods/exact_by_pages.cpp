// The best order under rules or a window: the fewest breaches, and of those orders the highest value.
//
// The recursion is that of exact.cpp. What may follow depends on the set placed so far and, under
// any window, on the order of its last few items, so results are remembered by both.
#include <functional>
#include <unordered_map>

#include "methods/methods.h"
#include "rules/rules.h"
#include "search/binomials.h"
#include "search/gain_table.h"

namespace seqdiv {
namespace {

class Pages {
public:
    explicit Pages(const Task& task)
        : task_(task),
          rules_(*task.rules),
          table_(GainTable::whole(task)),
          picks_(task.stop - task.start),
          prefix_(table_, picks_),
          binomials_(table_.size(), picks_),
          used_(table_.size()),
          memory_(std::max(rules_.memory(), table_.memory() == none ? 0 : table_.memory())),
          known_(picks_ + 1) {}

    void write(Order& order) {
        rules_.move_to(order);
        for (Index member = solve().member; member != none; member = solve().member) {
            order.push_back(table_.position(member));
            step(member);
        }
    }

private:
    // The best way on from a path.
    struct Outcome {
        Breaches further;  // beyond those of the path
        double value = 0;  // as if the path were always accepted
        Index member = none;
    };

    void step(Index member) {
        path_.push_back(member);
        used_[member] = true;
        prefix_.follow(path_, path_.size() - 1);
        rules_.push(table_.position(member));
    }

    void step_back() {
        rules_.pop();
        used_[path_.back()] = false;
        path_.pop_back();
    }

    // The rank of the set before the last few members, then those members as digits.
    std::uint64_t key() {
        const Index before = excess(path_.size(), memory_);
        sorted_.assign(path_.begin(), path_.begin() + static_cast<std::ptrdiff_t>(before));
        std::ranges::sort(sorted_);
        std::uint64_t key = 0;
        for (Index i = 0; i < before; ++i) {
            key += binomials_(sorted_[i], i + 1);
        }
        for (const Index member : Indices(path_).subspan(before)) {
            key = key * table_.size() + member;
        }
        return key;
    }

    // Holds until the next call.
    const Outcome& solve() {
        if (path_.size() == picks_) {
            ending_.further = rules_.closing();
            subtract(ending_.further, rules_.so_far());
            return ending_;
        }
        const std::uint64_t own = key();
        auto& known = known_[path_.size()];
        if (const auto found = known.find(own); found != known.end()) {
            return found->second;
        }
        return known.emplace(own, try_all()).first->second;
    }

    Outcome try_all() {
        task_.signal.check();
        const Index depth = path_.size();
        Outcome best{.further = rules_.closing()};  // stands only if nothing may follow
        Breaches total;
        for (Index member = 0; member < table_.size(); ++member) {
            if (used_[member] || rules_.forbids(table_.position(member))) {
                continue;
            }
            step(member);
            const Outcome& later = solve();
            const double value =
                table_.p()[member] * (prefix_.gains(depth)[member] * table_.worth(depth) + later.value);
            total = rules_.so_far();
            std::ranges::transform(total, later.further, total.begin(), std::plus());
            step_back();
            if (best.member == none || total < best.further ||
                (total == best.further && value > best.value * tie)) {
                best.further = total;
                best.value = value;
                best.member = member;
            }
        }
        subtract(best.further, rules_.so_far());
        return best;
    }

    static void subtract(Breaches& from, const Breaches& other) {
        std::ranges::transform(from, other, from.begin(), std::minus());
    }

    const Task& task_;
    Rules& rules_;
    GainTable table_;
    Index picks_;
    PrefixGains prefix_;
    Binomials binomials_;
    std::vector<Index> path_;
    std::vector<Index> sorted_;
    std::vector<bool> used_;
    Index memory_;
    std::vector<std::unordered_map<std::uint64_t, Outcome>> known_;  // by the path's length
    Outcome ending_;
};

}  // namespace

void exact_by_pages(const Task& task, Order& order) {
    Pages(task).write(order);
}

}  // namespace seqdiv
