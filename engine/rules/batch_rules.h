// The rules of a batch, and what they decide about a list before it is searched.
#pragma once

#include "rules/rule.h"

namespace seqdiv {

// A pinned item breaks a rule that is never broken.
struct PinBreaksRule : std::exception {
    PinBreaksRule(Index list_row, Index rule_number) : row(list_row), rule(rule_number) {}

    Index row;  // within its list
    Index rule;
};

class BatchRules {
public:
    // With `by_row`, the rules' arrays have an entry for each row of the batch, not for each item.
    BatchRules(std::span<const RuleSpec> specs, bool by_row) : specs_(specs), by_row_(by_row) {
        for (const RuleSpec& spec : specs) {
            counts_.emplace_back(spec.labels.count);
        }
    }

    [[nodiscard]] std::span<const RuleSpec> specs() const { return specs_; }
    std::span<LabelCount> counts(Index rule) { return counts_[rule]; }

    [[nodiscard]] Index entry(const Batch& batch, const GivenList& given, Index row) const {
        if (by_row_) {
            return given.first_row + row;
        }
        return batch.members.empty() ? row : batch.members[given.first_row + row];
    }

    // The most earlier items that a rule with a window looks back on.
    [[nodiscard]] Index memory() const {
        Index most = 0;
        for (const RuleSpec& spec : specs_) {
            most = spec.has_window() ? std::max(most, spec.span - 1) : most;
        }
        return most;
    }

    // For each row. Empty if there are no rules.
    std::span<const Admission> admit(const Batch& batch, const GivenList& given, Index k);

private:
    std::span<const RuleSpec> specs_;
    bool by_row_;
    std::vector<std::vector<LabelCount>> counts_;
    std::vector<Admission> admissions_;
};

}  // namespace seqdiv
