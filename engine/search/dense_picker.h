// Pick as `MeritPicker` does, where the gain of every point of the space is at hand.
//
// Nothing can be skipped then, and one vector loop over all points is faster than a scan of the list's slots.
#pragma once

#include "search/merit_picker.h"

namespace seqdiv {

// It takes no filter.
class DensePicker final : public Picker {
public:
    DensePicker(const Task& task, MeritPicker::Setting setting)
        : Picker(task.size, setting.preferred),
          task_(task),
          setting_(std::move(setting)),
          bonuses_(task.space.traits().size, -infinity),
          weights_(bonuses_.size()),
          positions_(bonuses_.size(), none),
          survivors_(bonuses_.size()) {
        for (const Index leader : task.list.leaders) {
            enter(leader, leader);
        }
    }

    void take(Index position) override {
        Picker::take(position);
        setting_.gains->append(task_.list.slots[position]);
        setting_.opens_by_score = false;
        enter(position, positions_[task_.point(position)]);
    }

private:
    // Let the best candidate left, from `next` on, stand for the point of `position`.
    void enter(Index position, Index next) {
        while (next != none && is_taken(next)) {
            next = task_.list.twins[next];
        }
        const Index point = task_.point(position);
        positions_[point] = next;
        bonuses_[point] = next == none ? -infinity : setting_.merit.bonus(task_.p(next));
        weights_[point] = next == none ? 0 : setting_.merit.weight(task_.p(next));
    }

    Index choose(const Filter& allowed) override {
        task_.signal.check();
        if (setting_.opens_by_score) {
            return first(allowed);
        }
        const UpperBounds bounds{.bonuses = bonuses_.data(),
                                 .weights = weights_.data(),
                                 .gains = setting_.gains->by_point().data(),
                                 .any_gain_bonus = setting_.merit.any_gain_bonus(),
                                 .count = bonuses_.size()};
        const double highest = loops.highest(bounds);
        const double bar = highest > 1e-305 ? highest / tie : -1;
        Index best = none;
        for (const Index point : Indices(survivors_).first(loops.sift(bounds, bar, 0, survivors_.data()))) {
            best = std::min(best, positions_[point]);
        }
        return best;
    }

    const Task& task_;
    MeritPicker::Setting setting_;
    std::vector<double> bonuses_;  // these are by point
    std::vector<double> weights_;
    std::vector<Index> positions_;
    std::vector<Index> survivors_;
};

}  // namespace seqdiv
