// The best order, by dynamic programming over subsets.
//
// What can still be gained depends only on the set A placed so far:
// V(A) = max over j of p[j] * (gain(j | A) + V(A + j)). Only sets smaller than k are needed. A set of rising
// members a[0], a[1], ... is stored at its rank among those of its size: the sum of C(a[i], i + 1).
#include <functional>

#include "methods/methods.h"
#include "search/binomials.h"
#include "search/gain_table.h"

namespace seqdiv {
namespace {

class Subsets {
public:
    explicit Subsets(const Task& task)
        : task_(task),
          table_(GainTable::whole(task)),
          picks_(task.stop - task.start),
          prefix_(table_, picks_),
          binomials_(table_.size(), picks_ + 1),
          values_(picks_) {
        for (Index size = picks_ - 1; size > 0; --size) {
            solve_sets_of(size);
        }
    }

    void write(Order& order) {
        set_.clear();
        while (set_.size() < picks_) {
            const Index member = best_next(0).member;
            order.push_back(table_.position(member));
            set_.insert(std::ranges::upper_bound(set_, member, std::greater()), member);
        }
    }

private:
    struct Choice {
        double value = -1;
        Index member = none;
    };

    void solve_sets_of(Index size) {
        set_.resize(size);
        for (Index t = 0; t < size; ++t) {
            set_[t] = size - 1 - t;
        }
        values_[size].resize(binomials_(table_.size(), size));
        Index unchanged = 0;
        for (double& value : values_[size]) {
            task_.signal.check();
            value = best_next(unchanged).value;
            unchanged = next_set();
        }
    }

    // Step to the set of the next rank. Returns how many members at its front stay.
    Index next_set() {
        Index t = set_.size() - 1;
        for (; t > 0 && set_[t] + 1 == set_[t - 1]; --t) {
            set_[t] = set_.size() - 1 - t;
        }
        ++set_[t];
        return t;
    }

    // V of the current set, and the member to place next.
    Choice best_next(Index unchanged) {
        const Index size = set_.size();
        prefix_.follow(set_, unchanged);
        const auto gains = prefix_.gains(size);
        const auto p = table_.p();
        const std::span<const double> later =
            size + 1 < picks_ ? values_[size + 1] : std::span<const double>();
        const double worth = table_.worth(size);
        const bool gains_fall = task_.objective.traits().gains_fall;
        Index rank = 0;  // of A + j, without the term of j itself
        for (Index t = 0; t < size; ++t) {
            rank += binomials_(set_[t], size - t + 1);
        }
        Choice best;
        bool useful = false;
        for (Index j = 0, below = 0; j < p.size(); ++j) {
            if (below < size && set_[size - 1 - below] == j) {
                ++below;
                rank += binomials_(j, below) - binomials_(j, below + 1);
                continue;
            }
            const double value =
                p[j] * (gains[j] * worth + (later.empty() ? 0 : later[rank + binomials_(j, below + 1)]));
            // Where gains only fall, an item that gains nothing is never needed before one that does.
            const bool helps = gains[j] > 0 || !gains_fall;
            if (best.member == none || (helps == useful ? value > best.value * tie : helps)) {
                best = {value, j};
                useful = helps;
            }
        }
        return best;
    }

    const Task& task_;
    GainTable table_;
    Index picks_;
    PrefixGains prefix_;
    Binomials binomials_;
    std::vector<std::vector<double>> values_;  // by size and rank
    std::vector<Index> set_;                   // from its highest member down
};

}  // namespace

void exact(const Task& task, Order& order) {
    if (task.rules != nullptr || task.objective.traits().memory != none) {
        exact_by_pages(task, order);
    } else {
        Subsets(task).write(order);
    }
}

}  // namespace seqdiv
