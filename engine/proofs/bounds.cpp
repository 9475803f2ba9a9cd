#include "proofs/bounds.h"

#include <array>
#include <functional>

#include "lists/sorting.h"

namespace seqdiv {
namespace {

// For each m, a rising bound on the sum of distances within any m members.
//
// In a space of negative type x'Dx lies under its tangent at m times any mix w of members. With h = Dw, a set
// has at most m * (its sum of h) - m^2 * w'h / 2. Frank-Wolfe steps find a mix that makes this small.
std::vector<double> distance_caps(const Task& task, GainTable& table) {
    constexpr Index mixing_steps = 400;
    std::vector<double> h(table.size());
    double own = 0;  // w'h
    for (Index step = 0; step < mixing_steps && task.space.traits().negative_type; ++step) {
        task.signal.check();
        const auto furthest = static_cast<Index>(std::ranges::max_element(h) - h.begin());
        const auto row = table.effect({&furthest, 1});
        const double share = 2 / static_cast<double>(step + 2);
        own = (1 - share) * ((1 - share) * own + 2 * share * h[furthest]);
        for (Index x = 0; x < h.size(); ++x) {
            h[x] += share * (row[x] - h[x]);
        }
    }
    std::ranges::sort(h, std::greater());
    std::vector<double> caps{0};
    double highest = 0;
    for (const double next : h) {
        const auto m = static_cast<double>(caps.size());
        highest += next;
        const double tangent = own > 0 ? (m * highest - m * m * own / 2) * (1 + 1e-4) : infinity;
        caps.push_back(std::max(caps.back(), std::min(tangent, task.space.diameter() * m * (m - 1) / 2)));
    }
    return caps;
}

}  // namespace

Bounds::Bounds(const Task& task, GainTable& table, std::span<const std::uint8_t> used)
    : p_(table.p()),
      used_(used),
      gains_rise_(!task.objective.traits().gains_fall),
      odds_(p_.size()),
      keys_(p_.size()) {
    std::ranges::transform(p_, odds_.begin(), odds);
    if (gains_rise_) {
        caps_ = distance_caps(task, table);
    }
}

double Bounds::further(std::span<const double> gains, double extra, Index picks) {
    return gains_rise_ ? by_fixed_gains(gains, extra, picks) + by_caps(picks, 0, 0)
                       : by_fixed_gains(gains, 0, picks);
}

double Bounds::by_fixed_gains(std::span<const double> gains, double extra, Index picks) {
    members_.clear();
    for (Index x = 0; x < p_.size(); ++x) {
        keys_[x] = odds_[x] * (gains[x] + extra);
        if (used_[x] == 0) {
            members_.push_back(x);
        }
    }
    sort_falling(members_, keys_);
    // More picks than this are bounded as if there were no k.
    constexpr Index most_counted = 64;
    const bool counted = picks < members_.size() && picks <= most_counted;
    std::array<double, most_counted + 1> best{};  // by how many are taken
    double value = 0;
    for (Index i = members_.size(); i-- > 0;) {
        const double p = p_[members_[i]];
        const double gain = gains[members_[i]] + extra;
        value = p * (gain + value);
        for (Index taken = counted ? picks : 0; taken > 0; --taken) {
            best[taken] = std::max(best[taken], p * (gain + best[taken - 1]));
        }
    }
    return counted ? best[picks] : value;
}

double Bounds::by_caps(Index picks, Index length, double had) const {
    double reach = 1;
    double value = 0;
    for (Index x = 0, taken = 0; x < p_.size() && taken < picks && reach >= 1e-40; ++x) {
        if (used_[x] == 0) {
            reach *= p_[x];
            const double cap = caps_[length + ++taken];
            value += reach * std::max(cap - had, 0.0);
            had = std::max(had, cap);
        }
    }
    return value;
}

}  // namespace seqdiv
