#include "search/page_completion.h"

namespace seqdiv {
namespace {

Index least_harmful(Rules& rules, Picker& picker) {
    std::vector<Index> least;
    const Filter note_harm = [&](Index x) {
        if (!rules.forbids(x)) {
            const std::vector<Index>& harm = rules.harm(x);
            if (least.empty() || harm < least) {
                least = harm;
            }
        }
        return false;
    };
    static_cast<void>(picker.first(note_harm));
    if (least.empty()) {
        return picker.first([&](Index x) { return !rules.forbids(x); });
    }
    return picker.best([&](Index x) { return !rules.forbids(x) && rules.harm(x) == least; });
}

}  // namespace

Page finish_page(Rules& rules, Picker& picker, Index stop, const Signal& signal) {
    const Filter harmless = [&](Index x) { return rules.is_harmless(x); };
    while (rules.order().size() < stop) {
        signal.check();
        const Index x = picker.first(harmless) == none ? least_harmful(rules, picker) : picker.best(harmless);
        if (x == none) {
            break;
        }
        picker.take(x);
        rules.push(x);
    }
    return {rules.order(), rules.closing()};
}

}  // namespace seqdiv
