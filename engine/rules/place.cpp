// One item at one position. The breach is where it comes too early, or where another takes its place.
#include "rules/rule.h"

namespace seqdiv {
namespace {

class Place final : public Rule {
public:
    Place(Index item, Index at, const RuleContext& context)
        : item_(item), at_(at), context_(context), impossible_(item == none || at >= context.longest) {}

    bool breaks(Index x) override {
        return !impossible_ && breaches == 0 && (x == item_) != (context_.length() == at_);
    }

    [[nodiscard]] bool wants(Index x) const override { return x == item_; }

    void add(Index /*x*/) override {}
    void remove(Index /*x*/) override {}

    Index foreseen() override { return impossible_ ? 1 : 0; }
    [[nodiscard]] bool looks_ahead() const override { return impossible_; }

    [[nodiscard]] Index owed() const override {
        return impossible_ || (breaches == 0 && context_.length() <= at_) ? 1 : 0;
    }

private:
    Index item_;
    Index at_;
    const RuleContext& context_;
    bool impossible_;
};

}  // namespace

std::unique_ptr<Rule> place_rule(const RuleSpec& spec, const RuleContext& context) {
    Index item = none;
    for (Index x = context.list.seen; x < context.entries.size() && item == none; ++x) {
        item = spec.flags[context.entries[x]] != 0 ? x : none;
    }
    return std::make_unique<Place>(item, spec.span, context);
}

std::unique_ptr<Rule> lead_rule(Index top, const RuleContext& context) {
    return std::make_unique<Place>(top, 0, context);
}

}  // namespace seqdiv
