// One rule, followed along a page that grows and shrinks at its end.
#pragma once

#include "lists/list.h"

namespace seqdiv {

// A rule as the caller states it. Its arrays have an entry for each item, or for each row of the batch.
struct RuleSpec {
    enum class Kind : std::uint8_t { at_most, at_least, place, min_score, min_distance, budget };

    Kind kind = Kind::at_most;
    bool firm = false;  // never broken, even if the page comes out short
    Index count = 0;
    Index span = none;  // the window of at_most, the deadline of at_least, the position of place
    double limit = 0;   // of min_score, min_distance and budget
    Indices sets;       // at_most: each entry's set in `labels`
    Topics labels;
    bool wants_exempt =
        false;  // at_most: it stands for at_least with a window, whose flagged items are exempt
    std::span<const std::uint8_t> flags;
    std::span<const double> costs;

    [[nodiscard]] bool has_window() const { return kind == Kind::at_most && span != none; }
};

// What a rule knows of its list.
struct RuleContext {
    const Space& space;
    const List& list;
    Indices entries;     // by position: the candidate's entry in the rule's arrays
    const Order& order;  // the seen items, then the page
    Index longest;       // no page is longer, masked items included
    Index goal;          // the length to look ahead to: that of a full page without masked items

    [[nodiscard]] Index length() const { return order.size() - list.seen; }
    [[nodiscard]] Index room() const { return excess(goal, length()); }
    [[nodiscard]] bool is_free(Index x) const { return x >= list.start && x < list.masked; }
};

// A result of `Rule::foreseen`, and the state of the page that it holds for.
struct Forecast {
    Index state = none;
    Index foreseen = 0;
};

// Candidates are named by their positions. A breach is one place on the page at which the rule fails.
class Rule {
public:
    virtual ~Rule() = default;

    // Whether x, placed next, would be a breach.
    virtual bool breaks(Index x) = 0;

    // True only if every free item would be a breach. False if unsure.
    virtual bool breaks_all() { return false; }

    // Whether the rule asks for x to be on the page.
    [[nodiscard]] virtual bool wants(Index /*x*/) const { return false; }

    // x has just joined the order, or is just about to leave it.
    virtual void add(Index x) = 0;
    virtual void remove(Index x) = 0;

    // Further breaches that no full page can avoid. It must not overestimate them.
    virtual Index foreseen() { return 0; }

    // Whether `foreseen` can be above 0.
    [[nodiscard]] virtual bool looks_ahead() const { return false; }

    // Where `foreseen` after x may be kept for the items that the rule cannot tell from x. Else null.
    virtual Forecast* forecast_for(Index /*x*/) { return nullptr; }

    // Further breaches if the page ends here.
    [[nodiscard]] virtual Index owed() const { return 0; }

    // Whether x would cause a breach wherever it joined the page.
    virtual bool shuts_out(Index /*x*/) { return false; }

    // No page that keeps the rule has more items.
    virtual Index capacity() { return none; }

    // The share of some limited supply that x takes.
    [[nodiscard]] virtual double burden(Index /*x*/) const { return 0; }

    Index breaches = 0;  // so far; kept by `Rules`
};

// Counts for each label of an at_most rule. They last for a batch, and are all 0 between its lists.
struct LabelCount {
    Index used = 0;    // on the page, or in the window
    Index left = 0;    // among the free items that are not placed
    Index recent = 0;  // scratch space
    Forecast forecast;
};

std::unique_ptr<Rule> cap_rule(const RuleSpec& spec, const RuleContext& context,
                               std::span<LabelCount> counts);
std::unique_ptr<Rule> spacing_rule(const RuleSpec& spec, const RuleContext& context,
                                   std::span<LabelCount> counts);
std::unique_ptr<Rule> at_least_rule(const RuleSpec& spec, const RuleContext& context);
std::unique_ptr<Rule> place_rule(const RuleSpec& spec, const RuleContext& context);
std::unique_ptr<Rule> lead_rule(Index top, const RuleContext& context);
std::unique_ptr<Rule> page_length_rule(const RuleContext& context);
std::unique_ptr<Rule> min_distance_rule(const RuleSpec& spec, const RuleContext& context, Index most_seen);
std::unique_ptr<Rule> budget_rule(const RuleSpec& spec, const RuleContext& context);

}  // namespace seqdiv
