// No item nearer than a limit to an earlier or seen one. Under a window, only the seen items in it count.
#include <array>

#include "rules/rule.h"

namespace seqdiv {
namespace {

// Every entry of the order gets a rising stamp. An entry that is still there, and whose stamp is no higher
// than the last that a candidate was compared with, was compared with it too.
class MinDistance final : public Rule {
public:
    MinDistance(const RuleSpec& spec, const RuleContext& context, Index most_seen)
        : limit_(spec.limit), context_(context), checks_(context.entries.size()) {
        for (const Index x : Indices(context.order).last(std::min(most_seen, context.order.size()))) {
            append(x);
        }
    }

    bool breaks(Index x) override {
        Check& check = checks_[x];
        if (check.clash < stamps_.size() && stamps_[check.clash] == check.clash_stamp) {
            return true;
        }
        std::array<double, 4> apart{};
        auto next = static_cast<Index>(std::ranges::upper_bound(stamps_, check.clear) - stamps_.begin());
        while (next < stamps_.size()) {
            const Index count = std::min(apart.size(), stamps_.size() - next);
            context_.space.distances(context_.list.points[x], Indices(points_).subspan(next, count), apart);
            for (Index i = 0; i < count; ++i, ++next) {
                if (apart[i] < limit_) {
                    check.clash = next;
                    check.clash_stamp = stamps_[next];
                    return true;
                }
                check.clear = stamps_[next];
            }
        }
        return false;
    }

    void add(Index x) override { append(x); }

    void remove(Index /*x*/) override {
        points_.pop_back();
        stamps_.pop_back();
    }

    bool shuts_out(Index x) override { return breaks(x); }

private:
    struct Check {
        Index clear = 0;     // the stamp up to which no entry is too near
        Index clash = none;  // where in the order one was, and its stamp
        Index clash_stamp = 0;
    };

    void append(Index x) {
        points_.push_back(context_.list.points[x]);
        stamps_.push_back(++clock_);
    }

    double limit_;
    const RuleContext& context_;
    std::vector<Check> checks_;
    std::vector<Index> points_;
    std::vector<Index> stamps_;
    Index clock_ = 0;
};

}  // namespace

std::unique_ptr<Rule> min_distance_rule(const RuleSpec& spec, const RuleContext& context, Index most_seen) {
    return std::make_unique<MinDistance>(spec, context, most_seen);
}

}  // namespace seqdiv
