#include "search/best_pair.h"

#include <array>

namespace seqdiv {
namespace {

class PairSearch {
public:
    explicit PairSearch(const Task& task) : task_(task), points_(task.list.slot_points) {}

    // The slot from `first` to `last` that beats every pair so far with `slot`, or none.
    Index best_partner(Index slot, Index first, Index last) {
        constexpr Index wave = 32;
        Index partner = none;
        for (; first < last && p(slot) * p(first) * task_.space.diameter() > bar_;
             first += wave) {  // p only falls
            task_.signal.check();
            std::array<double, wave> apart;
            std::array<Index, wave> survivors;
            std::array<Index, wave> points;
            const Indices others = points_.subspan(first, std::min(wave, last - first));
            task_.space.ceilings(points_[slot], others, apart);
            Index count = 0;
            for (Index i = 0; i < others.size(); ++i) {
                survivors[count] = first + i;
                points[count] = others[i];
                count += p(slot) * p(first + i) * apart[i] > bar_ ? 1 : 0;
            }
            task_.space.distances(points_[slot], {points.data(), count}, apart);
            for (Index i = 0; i < count; ++i) {
                const double value = p(slot) * p(survivors[i]) * apart[i];
                if (value > bar_) {
                    partner = survivors[i];
                    bar_ = value * tie;
                }
            }
        }
        return partner;
    }

private:
    [[nodiscard]] double p(Index slot) const { return task_.p(task_.list.leaders[slot]); }

    const Task& task_;
    Indices points_;
    double bar_ = 0;
};

}  // namespace

Order best_pair(const Task& task, Index among) {
    if (task.start > 0 || task.stop < 2 || !task.objective.traits().opens_with_pair) {
        return {};
    }
    const Indices leaders = task.list.leaders;
    const Index searched = std::min(among, leaders.size());
    PairSearch search(task);
    Index first = 0;
    Index second = none;
    for (Index slot = 0; slot < searched; ++slot) {
        if (const Index partner = search.best_partner(slot, slot + 1, searched); partner != none) {
            first = slot;
            second = partner;
        }
    }
    constexpr Index trades = 4;
    for (Index trade = 0; searched < leaders.size() && trade < trades; ++trade) {
        const Index partner = search.best_partner(first, 0, leaders.size());
        if (partner == none && (trade > 0 || second == none)) {
            break;
        }
        second = std::exchange(first, partner == none ? second : partner);
    }
    if (second == none) {
        return {};
    }
    return {leaders[std::min(first, second)], leaders[std::max(first, second)]};
}

}  // namespace seqdiv
