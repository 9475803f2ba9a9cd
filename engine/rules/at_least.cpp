// At least so many flagged items before a deadline. Each one that is lacking is a breach.
#include "rules/rule.h"

namespace seqdiv {
namespace {

class AtLeast final : public Rule {
public:
    AtLeast(const RuleSpec& spec, const RuleContext& context)
        : spec_(spec), context_(context), deadline_(std::min(spec.span, context.longest)) {
        for (Index x = context.list.seen; x < context.entries.size() && flagged_ < spec.count; ++x) {
            flagged_ += is_flagged(x) ? 1 : 0;
        }
    }

    // Once the flagged items need every place that is left, any other takes one from them.
    bool breaks(Index x) override {
        const Index places = excess(deadline_, context_.length());
        return places > 0 && lacking() >= places && !is_flagged(x);
    }

    [[nodiscard]] bool wants(Index x) const override { return is_flagged(x); }

    void add(Index x) override { placed_ += counts(x) ? 1 : 0; }
    void remove(Index x) override { placed_ -= counts(x) ? 1 : 0; }

    Index foreseen() override { return excess(spec_.count, std::min(flagged_, deadline_) + breaches); }
    [[nodiscard]] bool looks_ahead() const override { return spec_.count > std::min(flagged_, deadline_); }

    [[nodiscard]] Index owed() const override { return excess(lacking(), breaches); }

private:
    [[nodiscard]] bool is_flagged(Index x) const { return spec_.flags[context_.entries[x]] != 0; }
    [[nodiscard]] bool counts(Index x) const { return context_.length() <= deadline_ && is_flagged(x); }
    [[nodiscard]] Index lacking() const { return excess(spec_.count, placed_); }

    const RuleSpec& spec_;
    const RuleContext& context_;
    Index deadline_;
    Index flagged_ = 0;  // the flagged items of the list, up to the number wanted
    Index placed_ = 0;
};

}  // namespace

std::unique_ptr<Rule> at_least_rule(const RuleSpec& spec, const RuleContext& context) {
    return std::make_unique<AtLeast>(spec, context);
}

}  // namespace seqdiv
