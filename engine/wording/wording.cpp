#include "wording/wording.h"

#include <string>

namespace seqdiv {
namespace {

std::u32string characters(Text text, bool digits_only) {
    std::u32string kept;
    for (Index at = 0; at < text.size(); ++at) {
        if (!digits_only || text[at].role() == Role::digit) {
            kept += text[at].folded();
        }
    }
    return kept;
}

}  // namespace

double Wording::corrected(Index earlier, Index later, double overlap) {
    constexpr Index shortest = 16;
    const Text a = passages_[earlier];
    const Text b = passages_[later];
    if (b.size() >= shortest && characters(a, false).find(characters(b, false)) != std::u32string::npos) {
        return 1;
    }
    const std::u32string first = characters(a, true);
    const std::u32string second = characters(b, true);
    return first.empty() || second.empty() || first == second ? overlap : std::min(overlap, 0.2);
}

}  // namespace seqdiv
