// Of the best orders, take the one whose positions come first in dictionary order. It has no neighbours that
// gain from a swap, it has twins in their own order, and it opens with the better of its first two items
// where they swap at no cost. Paths that break one of these are not followed. A rule may bar a swap, so under
// rules it is the paths that they bar which are not followed.
#include "proofs/branch_and_bound.h"

#include <chrono>
#include <deque>
#include <queue>

#include "proofs/bounds.h"
#include "rules/rules.h"

namespace seqdiv {
namespace {

constexpr Index most_nodes = 8'000'000;
constexpr Index most_gains = Index{1} << 24;

class BranchAndBound {
public:
    BranchAndBound(const Task& task, double value, const Search& search)
        : task_(task),
          search_(search),
          table_(GainTable::whole(task)),
          used_(table_.size()),
          bounds_(task, table_, used_),
          picks_(task.stop - task.start),
          deepest_(std::clamp<Index>(most_gains / table_.size(), 1, picks_)),
          prefix_(table_, deepest_),
          earlier_twins_(table_.size(), none),
          value_(value) {
        for (Index x = 0; x < table_.size(); ++x) {
            if (const Index twin = task.list.twins[table_.position(x)]; twin != none) {
                earlier_twins_[twin - task.start] = x;
            }
        }
    }

    Certificate run() {
        nodes_.emplace_back();
        visit({.bound = infinity});
        while (!waiting_.empty() && is_open(waiting_.top().bound) && has_room()) {
            const Waiting next = waiting_.top();
            waiting_.pop();
            visit(next);
        }
        return {std::max({waiting_.empty() ? 0 : waiting_.top().bound, closed_, value_}), opening_};
    }

private:
    using Clock = std::chrono::steady_clock;

    struct Node {
        std::uint32_t parent = 0;
        std::uint32_t member = 0;
        std::uint32_t depth = 0;
    };

    struct Waiting {
        double bound = 0;
        std::uint32_t node = 0;
        bool refined = false;  // the bound is the node's own, not one shared with its siblings

        bool operator<(const Waiting& other) const { return bound < other.bound; }
    };

    [[nodiscard]] bool is_open(double bound) const { return bound > value_ * search_.slack; }

    [[nodiscard]] bool has_room() const {
        task_.signal.check();
        const std::chrono::duration<double> spent = Clock::now() - started_;
        return nodes_.size() + table_.size() <= most_nodes && spent.count() < search_.seconds;
    }

    void visit(Waiting entry) {
        const double so_far = move_to(entry.node);
        if (so_far > value_ * tie && (task_.rules == nullptr || is_whole_page())) {
            value_ = so_far;
            opening_.resize(path_.size());
            std::ranges::transform(path_, opening_.begin(), [this](Index x) { return table_.position(x); });
        }
        if (path_.size() == picks_) {
            return;
        }
        if (entry.refined) {
            branch(entry, so_far);
            return;
        }
        entry.bound = std::min(entry.bound, so_far + prefix_.step(path_.size()).reach * further());
        entry.refined = true;
        if (is_open(entry.bound) && path_.size() < deepest_) {
            waiting_.push(entry);
        } else {
            closed_ = std::max(closed_, entry.bound);
        }
    }

    // Make the node's path the current one. Returns its value.
    double move_to(Index node) {
        for (const Index member : path_) {
            used_[member] = 0;
        }
        Index shared = std::min<Index>(path_.size(), nodes_[node].depth);
        path_.resize(nodes_[node].depth);
        for (Index t = path_.size(); t-- > 0; node = nodes_[node].parent) {
            shared = t < shared && path_[t] != nodes_[node].member ? t : shared;
            path_[t] = nodes_[node].member;
            used_[path_[t]] = 1;
        }
        if (task_.rules != nullptr) {
            task_.rules->rewind(task_.start + shared);
            for (const Index member : Indices(path_).subspan(shared)) {
                task_.rules->push(table_.position(member));
            }
        }
        return prefix_.follow(path_, shared);
    }

    // Whether the rules take the path as a finished page.
    bool is_whole_page() {
        Rules& rules = *task_.rules;
        for (Index x = 0; x < table_.size() && path_.size() < picks_; ++x) {
            if (used_[x] == 0 && !rules.forbids(table_.position(x))) {
                return false;
            }
        }
        return !search_.keeps_soft_rules || std::ranges::max(rules.closing()) == 0;
    }

    double further() {
        const Index depth = path_.size();
        const double most =
            bounds_.further(prefix_.gains(depth), 0, picks_ - depth) * (picks_ == 1 ? table_.worth(0) : 1);
        if (task_.objective.traits().gains_fall || task_.start > 0) {
            return most;
        }
        double had = 0;  // the caps also hold for the path and the rest together
        for (Index t = 0; t < depth; ++t) {
            had += prefix_.gains(t)[path_[t]];
        }
        return std::min(most, bounds_.by_caps(picks_ - depth, depth, had));
    }

    void branch(const Waiting& parent, double so_far) {
        const Index depth = path_.size();
        const auto gains = prefix_.gains(depth);
        // One bound for what follows any child: it adds at most the diameter to each gain.
        const double after_any = bounds_.further(gains, task_.space.diameter(), picks_ - depth - 1);
        const auto effect = depth > 0 ? table_.effect(path_) : std::span<const double>();
        const double reach = prefix_.step(depth).reach;
        for (Index x = 0; x < table_.size(); ++x) {
            if (used_[x] != 0 || is_barred(x, effect)) {
                continue;
            }
            const double bound = std::min(
                parent.bound, so_far + reach * table_.p()[x] * (gains[x] * table_.worth(depth) + after_any));
            if (is_open(bound)) {
                waiting_.push({.bound = bound, .node = static_cast<std::uint32_t>(nodes_.size())});
                nodes_.push_back(
                    {parent.node, static_cast<std::uint32_t>(x), static_cast<std::uint32_t>(depth + 1)});
            } else {
                closed_ = std::max(closed_, bound);
            }
        }
    }

    // `effect` is that of the path's last member.
    bool is_barred(Index x, std::span<const double> effect) {
        if (task_.rules != nullptr) {
            const Index position = table_.position(x);
            return search_.keeps_soft_rules ? task_.rules->breaks(position) : task_.rules->forbids(position);
        }
        if (earlier_twins_[x] != none && used_[earlier_twins_[x]] == 0) {
            return true;
        }
        const Index depth = path_.size();
        if (depth == 0) {
            return false;
        }
        const Index last = path_.back();
        if (table_.worth(depth - 1) == 0) {
            return x < last;
        }
        if (!task_.objective.traits().effects_are_mutual) {
            return false;
        }
        const auto p = table_.p();
        const auto before = prefix_.gains(depth - 1);
        const double as_is = p[last] * (before[last] + p[x] * prefix_.gains(depth)[x]);
        const double swapped = p[x] * (before[x] + p[last] * task_.objective.after(before[last], effect[x]));
        return swapped > as_is * tie && swapped > as_is;
    }

    Clock::time_point started_ = Clock::now();
    const Task& task_;
    const Search& search_;
    GainTable table_;
    std::vector<std::uint8_t> used_;
    Bounds bounds_;
    Index picks_;
    Index deepest_;
    PrefixGains prefix_;
    std::vector<Index> earlier_twins_;  // the twin that each member must follow
    std::vector<Index> path_;
    std::deque<Node> nodes_;
    std::priority_queue<Waiting> waiting_;
    double value_;
    double closed_ = 0;  // bounds every path that was given up
    Order opening_;
};

}  // namespace

Certificate branch_and_bound(const Task& task, double value, const Search& search) {
    return BranchAndBound(task, value, search).run();
}

}  // namespace seqdiv
