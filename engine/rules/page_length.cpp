// A longer page before a shorter one. It is a soft rule where items are dropped by their labels.
#include "rules/rule.h"

namespace seqdiv {
namespace {

class PageLength final : public Rule {
public:
    explicit PageLength(const RuleContext& context) : context_(context) {}

    bool breaks(Index /*x*/) override { return false; }
    void add(Index /*x*/) override {}
    void remove(Index /*x*/) override {}

    [[nodiscard]] Index owed() const override { return context_.room(); }

private:
    const RuleContext& context_;
};

}  // namespace

std::unique_ptr<Rule> page_length_rule(const RuleContext& context) {
    return std::make_unique<PageLength>(context);
}

}  // namespace seqdiv
