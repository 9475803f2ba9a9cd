#include "rules/rules.h"

#include <numeric>

namespace seqdiv {

Rules::Rules(BatchRules& batch_rules, const Setting& setting)
    : order_(setting.list.seen),
      entries_(setting.list.rows.size()),
      context_{.space = *setting.batch.items.space,
               .list = setting.list,
               .entries = entries_,
               .order = order_,
               .longest = std::min(setting.k, setting.list.rows.size() - setting.list.seen),
               .goal = std::min(setting.k, setting.list.masked - setting.list.seen)} {
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::transform(setting.list.rows, entries_.begin(),
                           [&](Index row) { return batch_rules.entry(setting.batch, setting.given, row); });
    for (Index number = 0; number < batch_rules.specs().size(); ++number) {
        if (auto rule = make(batch_rules, number, setting.memory)) {
            const RuleSpec& spec = batch_rules.specs()[number];
            const auto at = spec.firm ? members_.size() : soft_count_++;
            members_.insert(members_.begin() + static_cast<std::ptrdiff_t>(at),
                            {std::move(rule), number, spec.kind == RuleSpec::Kind::min_distance});
        }
    }
    place_pins();
    for (const Member& member : firm()) {
        context_.goal = std::min(context_.goal, member.rule->capacity());
    }
    if (drops_by_labels_alone(batch_rules)) {
        aim_for_longest_page();
    }
    if (setting.top_hit_leads && order_.empty()) {
        add_lead();
    }
    for (Member& member : members_) {
        member.looks_ahead = member.rule->looks_ahead();
    }
    // A firm rule is helped to a full page, but is not to spoil the top for a page that ends early anyway.
    for (Member& member : firm()) {
        member.looks_ahead = member.looks_ahead && member.rule->foreseen() == 0;
    }
}

std::unique_ptr<Rule> Rules::make(BatchRules& batch_rules, Index number, Index most_seen) {
    const RuleSpec& spec = batch_rules.specs()[number];
    switch (spec.kind) {
        case RuleSpec::Kind::at_most:
            if (!spec.has_window() || (spec.span >= context_.longest && context_.list.recent == 0)) {
                return cap_rule(spec, context_, batch_rules.counts(number));
            }
            memory_ = std::max(memory_, spec.span - 1);
            return spacing_rule(spec, context_, batch_rules.counts(number));
        case RuleSpec::Kind::at_least:
            return at_least_rule(spec, context_);
        case RuleSpec::Kind::place:
            return place_rule(spec, context_);
        case RuleSpec::Kind::min_distance:
            return min_distance_rule(spec, context_, most_seen);
        case RuleSpec::Kind::budget:
            return budget_rule(spec, context_);
        case RuleSpec::Kind::min_score:  // `BatchRules::admit` has dropped those items
            break;
    }
    return nullptr;
}

void Rules::place_pins() {
    const List& list = context_.list;
    for (Index x = list.seen; x < list.start && context_.length() < context_.longest; ++x) {
        for (const Member& member : firm()) {
            if (member.rule->breaks(x)) {
                throw PinBreaksRule(list.rows[x], member.number);
            }
        }
        push(x);
    }
}

// A rule of the engine's own, which ranks below the caller's.
void Rules::add_soft(std::unique_ptr<Rule> rule) {
    const Order pinned = order_;
    rewind(context_.list.seen);
    members_.insert(members_.begin() + static_cast<std::ptrdiff_t>(soft_count_++), {std::move(rule)});
    move_to(pinned);
}

// Under a budget or a least distance a longer page is not worth worse items, and the value decides.
bool Rules::drops_by_labels_alone(const BatchRules& batch_rules) {
    return !firm().empty() && std::ranges::all_of(firm(), [&](const Member& member) {
        return batch_rules.specs()[member.number].kind == RuleSpec::Kind::at_most;
    });
}

// The goal becomes the greatest length that no firm rule can tell to be impossible.
void Rules::aim_for_longest_page() {
    const auto is_impossible = [](const Member& member) { return member.rule->foreseen() > 0; };
    while (std::ranges::any_of(firm(), is_impossible)) {
        --context_.goal;
    }
    add_soft(page_length_rule(context_));
}

void Rules::add_lead() {
    for (Index x = 0; x < context_.list.masked; ++x) {
        if (!forbids(x)) {
            add_soft(lead_rule(x, context_));
            return;
        }
    }
}

void Rules::push(Index x) {
    ++state_;
    ++effort_;
    for (const Member& member : soft()) {
        const bool breach = member.rule->breaks(x);
        breached_.push_back(breach ? 1 : 0);
        member.rule->breaches += breach ? 1 : 0;
        earliness_ += breach ? context_.longest - context_.length() : 0;
    }
    order_.push_back(x);
    for (const Member& member : members_) {
        member.rule->add(x);
    }
}

void Rules::pop() {
    ++state_;
    for (const Member& member : members_) {
        member.rule->remove(order_.back());
    }
    order_.pop_back();
    for (Index i = soft_count_; i-- > 0; breached_.pop_back()) {
        if (breached_.back() != 0) {
            --members_[i].rule->breaches;
            earliness_ -= context_.longest - context_.length();
        }
    }
}

void Rules::rewind(Index size) {
    while (order_.size() > size) {
        pop();
    }
}

void Rules::move_to(Indices order) {
    rewind(static_cast<Index>(std::ranges::mismatch(order_, order).in1 - order_.begin()));
    for (const Index x : order.subspan(order_.size())) {
        push(x);
    }
}

bool Rules::forbids(Index x) {
    return std::ranges::any_of(firm(), [x](const Member& member) { return member.rule->breaks(x); });
}

bool Rules::breaks(Index x) {
    ++effort_;
    return std::ranges::any_of(members_, [x](const Member& member) { return member.rule->breaks(x); });
}

Index Rules::foreseen_after(Rule& rule, Index x) {
    Forecast* kept = rule.forecast_for(x);
    if (kept != nullptr && kept->state == state_) {
        return kept->foreseen;
    }
    effort_ += memory_ / 4;
    const Index breach = rule.breaks(x) ? 1 : 0;
    rule.breaches += breach;
    order_.push_back(x);
    rule.add(x);
    const Index foreseen = rule.foreseen();
    rule.remove(x);
    order_.pop_back();
    rule.breaches -= breach;
    if (kept != nullptr) {
        *kept = {state_, foreseen};
    }
    return foreseen;
}

bool Rules::is_harmless(Index x) {
    ++effort_;
    for (Index i = 0; i < members_.size(); ++i) {
        if (!is_harmless(members_[i], x, i < soft_count_)) {
            return false;
        }
    }
    return true;
}

bool Rules::is_harmless(Member& member, Index x, bool is_soft) {
    const bool now = member.rule->breaks(x);
    if (!member.looks_ahead || (now && !is_soft)) {
        return !now;
    }
    if (member.state != state_) {
        member.state = state_;
        member.foreseen = member.rule->foreseen();
        member.breaks_all = context_.room() > 0 && member.rule->breaks_all();
    }
    return (!now || member.breaks_all) && foreseen_after(*member.rule, x) <= member.foreseen;
}

bool Rules::shuts_out(Index x, const Breaches& allowed) {
    ++effort_;
    for (Index i = 0; i < members_.size(); ++i) {
        if ((i >= soft_count_ || allowed[i] == 0) && members_[i].rule->shuts_out(x)) {
            return true;
        }
    }
    return false;
}

// First each rule's breaches in the end; then, between equals, whether one comes now.
const std::vector<Index>& Rules::harm(Index x) {
    ++effort_;
    harm_.resize(2 * members_.size());
    for (Index i = 0; i < members_.size(); ++i) {
        const Member& member = members_[i];
        const Index now = member.rule->breaks(x) ? 1 : 0;
        harm_[i] = now + (member.looks_ahead ? foreseen_after(*member.rule, x) : 0);
        harm_[members_.size() + i] = now;
    }
    return harm_;
}

template <class Further>
const Breaches& Rules::tally(Further further) {
    tally_.resize(soft_count_ + 1);
    std::ranges::transform(soft(), tally_.begin(), [&](const Member& member) {
        return member.rule->breaches + further(*member.rule);
    });
    tally_.back() = earliness_;
    return tally_;
}

const Breaches& Rules::so_far() {
    return tally([](Rule& /*rule*/) { return Index{0}; });
}

const Breaches& Rules::outlook() {
    return tally([](Rule& rule) { return rule.foreseen(); });
}

const Breaches& Rules::closing() {
    return tally([](Rule& rule) { return rule.owed(); });
}

std::vector<Index> Rules::broken() const {
    std::vector<Index> numbers;
    for (const Member& member : members_) {
        if (member.number != none && member.rule->breaches + member.rule->owed() > 0) {
            numbers.push_back(member.number);
        }
    }
    return numbers;
}

// It is judged on an even sample of the free items.
Index Rules::bars_most() {
    const List& list = context_.list;
    const Index free = list.masked - list.start;
    const Index sample = std::min<Index>(free, 16);
    for (const Member& member : firm()) {
        Index barred = 0;
        for (Index i = 0; member.is_distance && i < sample && 2 * (i - barred) < sample; ++i) {
            const Index x = list.start + i * free / sample;
            barred += std::ranges::find(order_, x) == order_.end() && member.rule->breaks(x) ? 1 : 0;
        }
        if (2 * barred > sample && barred > 2) {
            return member.number;
        }
    }
    return none;
}

std::vector<std::vector<Index>> Rules::wanted() const {
    std::vector<std::vector<Index>> all;
    for (const Member& member : members_) {
        std::vector<Index> positions;
        for (Index x = context_.list.start; x < context_.list.masked; ++x) {
            if (member.rule->wants(x)) {
                positions.push_back(x);
            }
        }
        if (!positions.empty()) {
            all.push_back(std::move(positions));
        }
    }
    return all;
}

double Rules::burden(Index x) const {
    double total = 0;
    for (const Member& member : members_) {
        total += member.rule->burden(x);
    }
    return total;
}

}  // namespace seqdiv
