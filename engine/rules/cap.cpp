// At most so many items with one label on the page.
#include "rules/label_rule.h"

namespace seqdiv {
namespace {

class Cap final : public LabelRule {
public:
    Cap(const RuleSpec& spec, const RuleContext& context, std::span<LabelCount> counts)
        : LabelRule(spec, context, counts) {
        count_free_items(limit_, 2 * context.longest);
        for (const Index label : counted_labels_) {
            open_ += usable(counts_[label]);
        }
    }

    void add(Index x) override { change(x, 1); }
    void remove(Index x) override { change(x, -1); }

    bool breaks_all() override { return scarce_ && open_ + exempt_ == 0; }

    // A firm cap shortens the page instead, and a longer page is not worth worse items.
    Index foreseen() override { return looks_ahead() ? excess(context_.room(), open_ + exempt_) : 0; }
    [[nodiscard]] bool looks_ahead() const override { return scarce_ && !spec_.firm; }

    bool shuts_out(Index x) override { return breaks(x); }

    Index capacity() override { return scarce_ ? context_.length() + open_ + exempt_ : none; }

private:
    [[nodiscard]] Index usable(const LabelCount& count) const {
        return std::min(count.left, excess(limit_, count.used));
    }

    void change(Index x, int step) {
        const auto by = static_cast<Index>(step);  // wraps round for -1
        const LabelCount* counted = counted_under(x);
        for (const Index label : labels(x)) {
            LabelCount& count = counts_[label];
            open_ -= usable(count);
            count.used += by;
            count.left -= &count == counted ? by : 0;
            open_ += usable(count);
        }
        exempt_ -= is_exempt(x) ? by : 0;
    }

    Index open_ = 0;  // how many more labelled items can be placed without a breach
};

}  // namespace

std::unique_ptr<Rule> cap_rule(const RuleSpec& spec, const RuleContext& context,
                               std::span<LabelCount> counts) {
    return std::make_unique<Cap>(spec, context, counts);
}

}  // namespace seqdiv
