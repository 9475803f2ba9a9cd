// The items' costs add up to no more than a limit.
#include "rules/rule.h"

namespace seqdiv {
namespace {

class Budget final : public Rule {
public:
    // The margin lets 0.1 and 0.2 fit into 0.3.
    Budget(const RuleSpec& spec, const RuleContext& context)
        : spec_(spec), context_(context), limit_(spec.limit * (1 + 1e-14)) {}

    bool breaks(Index x) override { return spent_.back() + cost(x) > limit_; }

    void add(Index x) override { spent_.push_back(spent_.back() + cost(x)); }
    void remove(Index /*x*/) override { spent_.pop_back(); }

    bool shuts_out(Index x) override { return breaks(x); }

    // As many as there is room for, cheapest first.
    Index capacity() override {
        std::vector<double> costs;
        for (Index x = context_.list.start; x < context_.list.masked; ++x) {
            costs.push_back(cost(x));
        }
        const Index most = std::min(costs.size(), context_.room());
        std::ranges::partial_sort(costs, costs.begin() + static_cast<std::ptrdiff_t>(most));
        Index fitting = 0;
        for (double spent = spent_.back(); fitting < most && spent + costs[fitting] <= limit_ * tie;
             ++fitting) {
            spent += costs[fitting];
        }
        return context_.length() + fitting;
    }

    [[nodiscard]] double burden(Index x) const override { return limit_ > 0 ? cost(x) / limit_ : 0; }

private:
    [[nodiscard]] double cost(Index x) const { return spec_.costs[context_.entries[x]]; }

    const RuleSpec& spec_;
    const RuleContext& context_;
    double limit_;
    std::vector<double> spent_{0.0};  // after each item of the page
};

}  // namespace

std::unique_ptr<Rule> budget_rule(const RuleSpec& spec, const RuleContext& context) {
    return std::make_unique<Budget>(spec, context);
}

}  // namespace seqdiv
