// All the rules of one list: may this item come next?
//
// Firm rules are never broken, and a page ends early only when they allow no further item. The others are
// soft: pages are compared by their `Breaches` first, and by their value only then.
#pragma once

#include "rules/batch_rules.h"

namespace seqdiv {

// The breaches of each soft rule in turn, and last how early they all come. Less is better, in that order.
using Breaches = std::vector<Index>;

class Rules {
public:
    struct Setting {
        const Batch& batch;
        const GivenList& given;
        const List& list;
        Index k;
        Index memory;        // of the objective
        bool top_hit_leads;  // this becomes the last soft rule
    };

    // Starts from the seen and pinned items. Throws `PinBreaksRule`.
    Rules(BatchRules& batch_rules, const Setting& setting);
    Rules(const Rules&) = delete;
    Rules& operator=(const Rules&) = delete;
    ~Rules() { rewind(context_.list.seen); }

    // The seen items, then the page.
    [[nodiscard]] const Order& order() const { return order_; }

    // Where `order` ends at the latest, masked items apart.
    [[nodiscard]] Index stop() const { return context_.list.seen + context_.goal; }

    void push(Index x);
    void pop();
    void rewind(Index size);
    void move_to(Indices order);

    // Whether a firm rule bars x from coming next.
    bool forbids(Index x);
    // Whether x, placed next, would break any rule there.
    bool breaks(Index x);
    // Whether x would neither cause a breach that another item could avoid, nor make a later one certain.
    bool is_harmless(Index x);
    // Whether x would break a firm rule, or one that `allowed` keeps, wherever it joined the page.
    bool shuts_out(Index x, const Breaches& allowed);
    // How much harm x would do as the next item. Less is better. The result holds until the next call.
    const std::vector<Index>& harm(Index x);

    // The breaches so far; with those that a full page cannot avoid; with those owed if the page ends here.
    const Breaches& so_far();
    const Breaches& outlook();
    const Breaches& closing();

    // The positions among the caller's rules of those that the page breaks, if it ends here.
    [[nodiscard]] std::vector<Index> broken() const;

    // The position among the caller's rules of a least distance that bars most of the list, or none.
    Index bars_most();

    // For each rule that asks for some free items, their rising positions.
    [[nodiscard]] std::vector<std::vector<Index>> wanted() const;

    [[nodiscard]] double burden(Index x) const;

    // The most items at the end of a page whose order matters to what may follow.
    [[nodiscard]] Index memory() const { return memory_; }

    // A count of the questions asked, by which searches keep to a budget.
    [[nodiscard]] Index effort() const { return effort_; }

private:
    struct Member {
        std::unique_ptr<Rule> rule;
        Index number = none;  // among the caller's rules
        bool is_distance = false;
        bool looks_ahead = false;
        Index state = none;  // of the page, for which the next two hold
        Index foreseen = 0;
        bool breaks_all = false;
    };

    std::unique_ptr<Rule> make(BatchRules& batch_rules, Index number, Index most_seen);
    void place_pins();
    void add_soft(std::unique_ptr<Rule> rule);
    void add_lead();
    bool drops_by_labels_alone(const BatchRules& batch_rules);
    void aim_for_longest_page();
    bool is_harmless(Member& member, Index x, bool is_soft);
    std::span<Member> soft() { return std::span(members_).first(soft_count_); }
    std::span<Member> firm() { return std::span(members_).subspan(soft_count_); }
    Index foreseen_after(Rule& rule, Index x);

    template <class Further>
    const Breaches& tally(Further further);

    Order order_;
    std::vector<Index> entries_;
    RuleContext context_;
    std::vector<Member> members_;  // the soft ones in their order, then the firm ones
    Index soft_count_ = 0;
    std::vector<std::uint8_t> breached_;  // for each item of the page and each member
    Index earliness_ = 0;
    Index memory_ = 0;
    Index effort_ = 0;
    Index state_ = 0;  // changes with the page
    Breaches tally_;
    std::vector<Index> harm_;
};

// Whether `a` has no more breaches than `b`, however early they come.
inline bool no_more_breaches(const Breaches& a, const Breaches& b) {
    return !std::lexicographical_compare(b.begin(), b.end() - 1, a.begin(), a.end() - 1);
}

}  // namespace seqdiv
