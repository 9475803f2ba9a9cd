// At most c items with one label among any w neighbours, which run back into the recently seen items.
//
// To look ahead, cut the places that are left into r < w next ones and then q whole windows. In the windows
// a label fills at most q * c places. What it has beyond that can go only into the first r, and there only
// as far as the end of the page so far allows. The sum over the labels bounds the places that can be filled.
#include "rules/label_rule.h"

namespace seqdiv {
namespace {

class Spacing final : public LabelRule {
public:
    Spacing(const RuleSpec& spec, const RuleContext& context, std::span<LabelCount> counts)
        : LabelRule(spec, context, counts),
          window_(std::min(spec.span, context.longest + context.list.recent)) {
        count_seen(1);
        // With that many, `window_` different labels are left to the end, so one of them is always allowed.
        count_free_items(context.longest, context.longest * (window_ + 1));
        if (scarce_) {
            labels_with_.resize(context.list.masked + 2);
            for (const Index label : counted_labels_) {
                for (Index many = 1; many <= counts_[label].left; ++many) {
                    ++labels_with_[many];
                }
            }
        }
    }

    Spacing(const Spacing&) = delete;
    Spacing& operator=(const Spacing&) = delete;
    ~Spacing() override { count_seen(-1); }

    void add(Index x) override {
        slide(x, 1);
        if (LabelCount* counted = counted_under(x)) {
            --labels_with_[counted->left];
            up_to_level_ -= counted->left <= level_ ? 1 : 0;
            --counted->left;
        }
        exempt_ -= is_exempt(x) ? 1 : 0;
    }

    void remove(Index x) override {
        slide(x, -1);
        if (LabelCount* counted = counted_under(x)) {
            ++counted->left;
            ++labels_with_[counted->left];
            up_to_level_ += counted->left <= level_ ? 1 : 0;
        }
        exempt_ += is_exempt(x) ? 1 : 0;
    }

    bool breaks_all() override { return scarce_ && exempt_ == 0 && items_beyond(0, window_ - 1) == 0; }

    Index foreseen() override {
        if (!scarce_) {
            return 0;
        }
        const Index room = context_.room();
        const Index in_windows = room / window_ * limit_;
        const Index filled = items_up_to(in_windows) + exempt_;
        if (filled >= room) {
            return 0;
        }
        const Index next = room % window_;
        return excess(room, filled + std::min(next, items_beyond(in_windows, window_ - next)));
    }

private:
    // The items that a window can reach: the recently seen ones, and the page.
    [[nodiscard]] Index history() const { return context_.list.recent + context_.length(); }

    void count_seen(int step) {
        const List& list = context_.list;
        for (Index x = list.seen - std::min(list.recent, window_ - 1); x < list.seen; ++x) {
            for (const Index label : labels(x)) {
                counts_[label].used += static_cast<Index>(step);  // wraps round for -1
            }
        }
    }

    // `used` counts the last window - 1 items.
    void slide(Index x, int step) {
        const auto by = static_cast<Index>(step);  // wraps round for -1
        for (const Index label : labels(x)) {
            counts_[label].used += by;
        }
        if (history() >= window_) {
            for (const Index label : labels(context_.order[context_.order.size() - window_])) {
                counts_[label].used -= by;
            }
        }
    }

    // The items left, if no label counts more than `level` times.
    Index items_up_to(Index level) {
        level = std::min(level, labels_with_.size() - 1);
        for (; level_ < level; ++level_) {
            up_to_level_ += labels_with_[level_ + 1];
        }
        for (; level_ > level; --level_) {
            up_to_level_ -= labels_with_[level_];
        }
        return up_to_level_;
    }

    // The items beyond `level` of a label that fit one window with the last `behind` items.
    Index items_beyond(Index level, Index behind) {
        Index beyond = 0;
        for (Index many = level + 1; many <= level + limit_ && many < labels_with_.size(); ++many) {
            beyond += labels_with_[many];
        }
        const Indices last = Indices(context_.order).last(std::min(behind, history()));
        for (const Index x : last) {
            for (const Index label : labels(x)) {
                LabelCount& count = counts_[label];
                const Index free_share = excess(limit_, count.recent++);
                beyond -= free_share > 0 && excess(count.left, level) >= free_share ? 1 : 0;
            }
        }
        for (const Index x : last) {
            for (const Index label : labels(x)) {
                counts_[label].recent = 0;
            }
        }
        return beyond;
    }

    Index window_;
    std::vector<Index> labels_with_;  // how many labels have at least so many items left
    Index level_ = 0;
    Index up_to_level_ = 0;  // the sum of `labels_with_` up to `level_`
};

}  // namespace

std::unique_ptr<Rule> spacing_rule(const RuleSpec& spec, const RuleContext& context,
                                   std::span<LabelCount> counts) {
    return std::make_unique<Spacing>(spec, context, counts);
}

}  // namespace seqdiv
