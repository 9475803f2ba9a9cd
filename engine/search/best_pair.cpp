#include "search/best_pair.h"

#include <array>

namespace seqdiv {
namespace {

// So many vectors stay in the nearest cache while every earlier one is compared with them.
constexpr Index tile = 24;

class PairSearch {
public:
    explicit PairSearch(const Task& task) : task_(task), points_(task.list.slot_points) {
        p_.reserve(points_.size());
        for (const Index leader : task.list.leaders) {
            p_.push_back(task.p(leader));
        }
    }

    [[nodiscard]] Index first() const { return first_; }
    [[nodiscard]] Index second() const { return second_; }

    // Whether a pair of `slot` and any slot from `other` on could still be the best. p only falls from there.
    [[nodiscard]] bool may_win(Index slot, Index other) const {
        const double most = p(slot) * p(other) * task_.space.diameter();
        return most > 0 && most * tie >= record_;
    }

    // Try the pairs of `slot` with up to a tile of slots from `first` to `last`.
    void try_pairs(Index slot, Index first, Index last) {
        std::array<double, tile> apart;
        std::array<Index, tile> survivors;
        std::array<Index, tile> points;
        const Indices others = points_.subspan(first, std::min(tile, last - first));
        task_.space.ceilings(points_[slot], others, apart);
        const double needed = record_ / (p(slot) * tie * tie);
        Index count = 0;
        for (Index i = 0; i < others.size(); ++i) {
            survivors[count] = first + i;
            points[count] = others[i];
            count += p(first + i) * apart[i] >= needed ? 1 : 0;
        }
        task_.space.distances(points_[slot], {points.data(), count}, apart);
        for (Index i = 0; i < count; ++i) {
            if (p(survivors[i]) * apart[i] >= needed) {
                offer(std::min(slot, survivors[i]), std::max(slot, survivors[i]),
                      p(slot) * p(survivors[i]) * apart[i]);
            }
        }
    }

    // Whether a pair of `slot` and a later one could do no more than tie with an earlier pair.
    [[nodiscard]] bool is_beaten(Index slot, Index other) const {
        return !may_win(slot, other) ||
               (slot >= first_ && p(slot) * p(other) * task_.space.diameter() <= record_ * tie);
    }

private:
    // Between equals, the pair that comes first in dictionary order wins.
    void offer(Index first, Index second, double value) {
        const bool earlier = std::pair(first, second) < std::pair(first_, second_);
        if (value > 0 && (earlier ? value * tie >= record_ : value > record_ * tie)) {
            record_ = value;
            first_ = first;
            second_ = second;
        }
    }

    [[nodiscard]] double p(Index slot) const { return p_[slot]; }

    const Task& task_;
    Indices points_;
    std::vector<double> p_;  // by slot
    double record_ = 0;
    Index first_ = none;
    Index second_ = none;
};

// Give one item of the pair its best partner of all, then that partner its own, a few times.
void trade_partners(PairSearch& search, Index slots) {
    constexpr Index trades = 4;
    Index slot = search.first() == none ? 0 : search.first();
    for (Index trade = 0; trade < trades; ++trade) {
        const std::pair before(search.first(), search.second());
        for (Index first = 0; first < slots && search.may_win(slot, first); first += tile) {
            search.try_pairs(slot, first, slots);
        }
        if (search.first() == none || (trade > 0 && before == std::pair(search.first(), search.second()))) {
            return;
        }
        slot = search.first() == slot ? search.second() : search.first();
    }
}

}  // namespace

Order best_pair(const Task& task, Index among) {
    if (task.start > 0 || task.stop < 2 || !task.objective.traits().opens_with_pair) {
        return {};
    }
    const Indices leaders = task.list.leaders;
    const Index searched = std::min(among, leaders.size());
    PairSearch search(task);
    for (Index first = 1; first < searched && search.may_win(0, first); first += tile) {
        task.signal.check();
        const Index last = std::min(first + tile, searched);
        for (Index slot = 0; slot + 1 < last && !search.is_beaten(slot, std::max(first, slot + 1)); ++slot) {
            search.try_pairs(slot, std::max(first, slot + 1), last);
        }
    }
    if (searched < leaders.size()) {
        trade_partners(search, leaders.size());
    }
    return search.first() == none ? Order() : Order{leaders[search.first()], leaders[search.second()]};
}

}  // namespace seqdiv
