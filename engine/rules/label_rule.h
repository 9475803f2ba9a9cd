// What the two forms of at_most share: labels, and how many items of each are left.
#pragma once

#include "rules/rule.h"

namespace seqdiv {

// For looking ahead, an item counts under its first label alone. That can only make a page seem easier.
class LabelRule : public Rule {
public:
    LabelRule(const RuleSpec& spec, const RuleContext& context, std::span<LabelCount> counts)
        : spec_(spec),
          context_(context),
          counts_(counts),
          limit_(std::min(spec.count, context.longest + context.list.recent)) {}

    LabelRule(const LabelRule&) = delete;
    LabelRule& operator=(const LabelRule&) = delete;

    ~LabelRule() override { clear_counts(); }

    bool breaks(Index x) override {
        return std::ranges::any_of(labels(x), [this](Index label) { return counts_[label].used >= limit_; });
    }

    [[nodiscard]] bool wants(Index x) const override { return spec_.wants_exempt && labels(x).empty(); }

    [[nodiscard]] bool looks_ahead() const override { return scarce_; }

    Forecast* forecast_for(Index x) override {
        LabelCount* counted = counted_under(x);
        return counted != nullptr && labels(x).size() == 1 ? &counted->forecast : nullptr;
    }

protected:
    [[nodiscard]] Indices labels(Index x) const { return spec_.labels.of(spec_.sets[context_.entries[x]]); }

    // Count the free items by label, and give up once `plenty` have been met, at most `each` of one label.
    void count_free_items(Index each, Index plenty) {
        Index met = 0;
        for (Index x = context_.list.start; x < context_.list.masked && met < plenty; ++x) {
            const Indices own = labels(x);
            if (own.empty()) {
                ++exempt_;
                ++met;
                continue;
            }
            const Index left = ++counts_[own.front()].left;
            met += left <= each ? 1 : 0;
            if (left == 1) {
                counted_labels_.push_back(own.front());
            }
        }
        scarce_ = met < plenty;
    }

    // The count that x is counted under, or null.
    LabelCount* counted_under(Index x) {
        return scarce_ && context_.is_free(x) && !labels(x).empty() ? &counts_[labels(x).front()] : nullptr;
    }

    [[nodiscard]] bool is_exempt(Index x) const {
        return scarce_ && context_.is_free(x) && labels(x).empty();
    }

    const RuleSpec& spec_;
    const RuleContext& context_;
    std::span<LabelCount> counts_;
    Index limit_;
    std::vector<Index> counted_labels_;  // the labels that were counted
    Index exempt_ = 0;                   // the free items without a label that are left
    bool scarce_ = false;                // all were counted, and may not fill a page

private:
    void clear_counts() {
        for (const Index label : counted_labels_) {
            counts_[label].left = 0;
            counts_[label].forecast = {};
        }
    }
};

}  // namespace seqdiv
