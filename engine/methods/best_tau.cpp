// Best-tau items (the paper's Algorithm 1).
//
// Finds the tau items with the highest truncated path value, then goes on by p * gain. With L[j] the length
// of the path up to position j, equation 7.1 is the sum of reach[j] * L[j] for j < tau. For equal p,
// equation 6.2 is, up to a factor, the same sum with all terms but the last weighted by 1 - p.
//
// The search is depth-first. What a path can still add is linear in its length so far. The factor is bounded
// with the highest p, and the rest by the best walk from its last item, which may revisit items.
//
// The path value sees only neighbours, so where many p are equal, many paths tie that differ in `sum`. The
// one that comes first in the greedy order wins. It takes a second search, since the first is fastest by
// falling p.
#include <numeric>

#include "methods/methods.h"
#include "search/best_pair.h"
#include "search/greedy_steps.h"

namespace seqdiv {
namespace {

class OpeningSearch {
public:
    // `positions` rise.
    OpeningSearch(const Task& task, Indices positions, Index tau)
        : task_(task), tau_(tau), levels_(tau + 1), walks_(tau + 1, positions.size()), path_(tau) {
        std::vector<Index> latest(task.list.leaders.size(), none);
        for (const Index position : positions) {
            visiting_order_.push_back(members_.size());
            const Index earlier_twin = std::exchange(latest[task.list.slots[position]], members_.size());
            members_.push_back({.p = task.p(position), .position = position, .earlier_twin = earlier_twin});
        }
        const double top = task.p(task.start);
        for (Index depth = 0; depth + 1 < tau && top == task.p(task.size - 1); ++depth) {
            levels_[depth].weight = 1 - top;
        }
        for (Index depth = tau; depth > 0; --depth) {
            bound_level(depth);
        }
    }

    Order best() {
        visit(0, {});
        return best_;
    }

    // After `best`: whether another opening is as good.
    [[nodiscard]] bool is_tied() const { return is_tied_; }

    // After `best`: of the best openings, the first in `preferred`, which is an order of the same positions.
    Order first_best_in(Indices preferred) {
        std::ranges::transform(preferred, visiting_order_.begin(), [this](Index position) {
            return std::ranges::lower_bound(members_, position, {}, &Member::position) - members_.begin();
        });
        breaks_tie_ = true;
        bar_ = record_ / tie;
        return best();
    }

private:
    struct Member {
        double p = 0;
        Index position = 0;
        Index earlier_twin = none;  // the twin before it, which is at least as good in any place
        bool used = false;
    };

    struct Level {
        double weight = 1;   // of reach * L at this depth
        double factor = 0;   // the most that a unit of L is worth from this depth on
        double longest = 0;  // the highest of `walks_` at this depth
    };

    struct Progress {
        double reach = 1;
        double length = 0;
        double value = 0;
    };

    void bound_level(Index depth) {
        Level& level = levels_[depth];
        double reach = 1;
        for (Index ahead = 0; depth + ahead < tau_; ++ahead) {
            reach *= members_[ahead].p;
            level.factor += levels_[depth + ahead].weight * reach;
        }
        for (Index u = 0; u < members_.size(); ++u) {
            walks_[depth][u] = depth < tau_ ? best_walk(depth, u) : 0;
            level.longest = std::max(level.longest, walks_[depth][u]);
        }
    }

    // A bound on what the edges from `depth` on add to a path that ends in u.
    [[nodiscard]] double best_walk(Index depth, Index u) const {
        task_.signal.check();
        const Level& below = levels_[depth + 1];
        const auto later = walks_[depth + 1];
        const double worth = levels_[depth].weight + below.factor;
        const double most = task_.space.diameter() * worth;
        double best = 0;
        for (Index v = 0; v < members_.size() && members_[v].p * (most + below.longest) > best; ++v) {
            if (v != u && members_[v].p * (most + later[v]) > best) {
                const double apart = task_.distance(members_[u].position, members_[v].position);
                best = std::max(best, members_[v].p * (apart * worth + later[v]));
            }
        }
        return best;
    }

    void visit(Index depth, Progress so_far) {
        task_.signal.check();
        const Level& below = levels_[depth + 1];
        const auto later = walks_[depth + 1];
        const double worth = levels_[depth].weight + below.factor;
        const Index last = depth > 0 ? path_[depth - 1] : task_.start - 1;
        const bool joined = depth + task_.start > 0;
        const double most = (so_far.length + (joined ? task_.space.diameter() : 0)) * worth;
        for (const Index v : visiting_order_) {
            Member& member = members_[v];
            const double reach = so_far.reach * member.p;
            if (!breaks_tie_ && so_far.value + reach * (most + below.longest) <= bar_) {
                return;  // p only falls from here
            }
            if (member.used || so_far.value + reach * (most + later[v]) <= bar_ ||
                (member.earlier_twin != none && !members_[member.earlier_twin].used)) {
                continue;
            }
            const double length = so_far.length + (joined ? task_.distance(last, member.position) : 0);
            const double bound = so_far.value + reach * (length * worth + later[v]);
            if (bound <= bar_) {
                continue;
            }
            path_[depth] = member.position;
            if (depth + 1 == tau_) {
                offer(bound);
            } else {
                member.used = true;
                visit(depth + 1, {reach, length, so_far.value + levels_[depth].weight * reach * length});
                member.used = false;
            }
        }
    }

    // Paths as good as the best are sought only until one has been found.
    void offer(double value) {
        if (breaks_tie_) {
            best_ = path_;
            bar_ = infinity;
        } else if (value > record_ * tie) {
            best_ = path_;
            record_ = value;
            bar_ = record_ / tie;
            is_tied_ = false;
        } else if (!only_swaps_first_two()) {
            bar_ = record_ * tie;
            is_tied_ = true;
        }
    }

    // At the top of a list, the more relevant of the first two will lead either way.
    [[nodiscard]] bool only_swaps_first_two() const {
        return task_.start == 0 && tau_ > 1 && path_[0] == best_[1] && path_[1] == best_[0] &&
               std::equal(path_.begin() + 2, path_.end(), best_.begin() + 2);
    }

    const Task& task_;
    Index tau_;
    std::vector<Member> members_;
    std::vector<Index> visiting_order_;  // of the members
    std::vector<Level> levels_;
    Matrix<double> walks_;  // by depth and member: see `best_walk`
    Order path_;
    Order best_;
    double record_ = -1;  // the value of `best_`
    double bar_ = -1;     // what a path must exceed
    bool is_tied_ = false;
    bool breaks_tie_ = false;
};

// The first `count` free positions of the greedy order.
Order greedy_order(const Task& task, Order order, Index count) {
    Task longer = task;
    longer.stop = task.start + count;
    extend(longer, task.objective, Merit::by_p(task.objective), order, longer.stop, best_pair(task));
    order.erase(order.begin(), order.begin() + static_cast<std::ptrdiff_t>(task.start));
    return order;
}

Order best_opening(const Task& task, const Order& before) {
    const BestTauSettings& settings = task.request.best_tau;
    const Index free = task.size - task.start;
    const bool searches_all = settings.shortlist >= free;
    const Order shortlist = searches_all ? Order() : greedy_order(task, before, settings.shortlist);
    Order positions = shortlist;
    if (searches_all) {
        positions.resize(free);
        std::iota(positions.begin(), positions.end(), task.start);
    } else {
        std::ranges::sort(positions);
    }
    OpeningSearch search(task, positions, std::min(settings.tau, task.stop - task.start));
    Order opening = search.best();
    if (search.is_tied()) {
        opening = search.first_best_in(searches_all ? greedy_order(task, before, free) : shortlist);
    }
    return opening;
}

}  // namespace

void best_tau(const Task& task, Order& order) {
    const Order opening = best_opening(task, order);
    order.insert(order.end(), opening.begin(), opening.end());
    extend(task, task.objective, Merit::by_p(task.objective), order, task.stop);
}

}  // namespace seqdiv
