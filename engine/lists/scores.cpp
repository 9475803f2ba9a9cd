#include "lists/scores.h"

#include <cmath>

namespace seqdiv {
namespace {

// The lowest and highest of the scores above `floor` and below `ceiling`, and how many those are.
struct Extent {
    double low = infinity;
    double high = -infinity;
    Index count = 0;

    Extent(std::span<const double> scores, double floor, double ceiling) {
        for (const double score : scores) {
            if (score > floor && score < ceiling) {
                low = std::min(low, score);
                high = std::max(high, score);
                ++count;
            }
        }
    }

    [[nodiscard]] bool are_alike() const { return high - low < 1e-6 * size(); }
    [[nodiscard]] double size() const { return std::max(std::abs(low), std::abs(high)); }
};

double log_odds(double p) {
    constexpr double limit = 14;  // so that a top p of 1 can still be stretched from
    return std::min(std::log(odds(p)), limit);
}

// Stand-ins such as -1e9 or the lowest float are huge, and far from the other scores.
double highest_stand_in(std::span<const double> scores, const Extent& all) {
    constexpr double lowest_half = -65504;
    constexpr double extreme = -1e30;
    constexpr double far = 1e4;
    for (const double huge : {all.low == lowest_half ? lowest_half : -1e8, extreme}) {
        if (all.low > huge) {
            break;
        }
        const Extent masks(scores, -infinity, std::nextafter(huge, 0.0));
        const Extent rest(scores, huge, infinity);
        const bool apart = rest.count > 0 && -masks.high > rest.size() * (huge == lowest_half ? 100 : far);
        // Huge scores that differ among themselves, such as timestamps, are real. Those near the lowest float
        // are not, beside smaller ones that differ.
        const Extent moderate(scores, extreme, std::nextafter(huge, 0.0));
        const bool alike =
            moderate.count > 0 ? moderate.are_alike() : masks.are_alike() || rest.low < rest.high;
        if (apart && alike) {
            return masks.high;
        }
    }
    return -infinity;
}

// Scores within -1 and 1, such as a sigmoid's, are on their own scale already. A long tail, such as BM25's,
// is neither as narrow nor as far below the top as this asks.
bool squeezes(double lone, const Extent& rest) {
    const double share = (rest.high - rest.low) / (std::max(lone, rest.high) - std::min(lone, rest.low));
    const double times = std::abs(lone) / rest.size();
    if (lone < rest.low) {  // most often a code for "unknown", such as -999
        return share > 0 && (share < 0.001 || (rest.count >= 3 && share < 0.05 && times > 20));
    }
    // One strong match among a few weak ones is usual.
    const Index fewest = lone > 100 ? 3 : 5;
    return share > 0 && rest.count >= fewest && (share < 0.001 || (share < 0.01 && times > 50));
}

Index lone_row(std::span<const double> scores, double floor, const Extent& all) {
    if (all.size() > 1) {
        for (const double lone : {all.low, all.high}) {
            if (squeezes(lone,
                         lone == all.low ? Extent(scores, lone, infinity) : Extent(scores, floor, lone))) {
                return static_cast<Index>(std::ranges::find(scores, lone) - scores.begin());
            }
        }
    }
    return none;
}

}  // namespace

void map_scores(std::span<const double> scores, const Scale& scale, std::span<double> p) {
    Range range = scale.scores.value_or(Range{});
    if (!scale.scores) {
        const Extent own(scores, -infinity, infinity);
        range = {own.low, own.high};
    }
    const auto [low, high] = scale.p;
    const double unit = range.high - range.low < infinity ? 1 : 0.5;  // halves cannot overflow
    const double span = range.high * unit - range.low * unit;
    for (Index i = 0; i < scores.size(); ++i) {
        const double share = (scores[i] * unit - range.low * unit) / span;
        const double between = std::min(std::max(low + (high - low) * share, low), high);
        const double mapped = share > 0 ? (share < 1 ? between : high) : low;
        p[i] = scores[i] == -infinity ? 0 : (span > 0 ? mapped : (low + high) / 2);
    }
}

void stretch(std::span<double> p, double diversity) {
    const double top = p.front();
    const double top_log_odds = log_odds(top);
    for (double& own : p) {
        if (diversity == 1 || own == top) {
            own = top;
        } else {
            const double fall = (top_log_odds - log_odds(own)) * (1 - diversity) / diversity;
            own = std::min(top, 1 / (1 + std::exp(fall - top_log_odds)));
        }
    }
}

Findings inspect_scores(std::span<const double> scores) {
    Findings found;
    Extent all(scores, -infinity, infinity);
    if (all.count < scores.size()) {
        const auto invalid = std::ranges::find_if(scores, [](double score) { return !(score < infinity); });
        if (invalid != scores.end()) {
            return {.invalid = static_cast<Index>(invalid - scores.begin())};
        }
    }
    found.stand_ins = highest_stand_in(scores, all);
    if (found.stand_ins > -infinity) {
        all = Extent(scores, found.stand_ins, infinity);
    }
    found.lone = lone_row(scores, found.stand_ins, all);
    found.rising = all.count >= 5 && all.low < all.high && std::ranges::is_sorted(scores);
    return found;
}

}  // namespace seqdiv
