#include "rules/batch_rules.h"

namespace seqdiv {

std::span<const Admission> BatchRules::admit(const Batch& batch, const GivenList& given, Index k) {
    admissions_.assign(specs_.empty() ? 0 : given.scores.size(), Admission::as_scored);
    for (Index rule = 0; rule < specs_.size(); ++rule) {
        const RuleSpec& spec = specs_[rule];
        if (spec.kind == RuleSpec::Kind::min_score) {
            for (Index row = 0; row < admissions_.size(); ++row) {
                if (given.scores[row] >= spec.limit) {
                    continue;
                }
                if (!given.roles.empty() && given.roles[row] > 0 &&
                    static_cast<Index>(given.roles[row]) <= k) {
                    throw PinBreaksRule(row, rule);
                }
                admissions_[row] = Admission::dropped;
            }
        } else if (spec.kind == RuleSpec::Kind::place) {
            // An item that is given a place takes it even without a score, as a pinned one does.
            for (Index row = 0; row < admissions_.size(); ++row) {
                if (spec.flags[entry(batch, given, row)] != 0 && admissions_[row] != Admission::dropped) {
                    admissions_[row] = Admission::unmasked;
                }
            }
        }
    }
    return admissions_;
}

}  // namespace seqdiv
