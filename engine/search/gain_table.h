// All gains of a small set of candidates at once, for the methods that search.
//
// Placing a member changes every gain by its effect, so one search serves every objective.
#pragma once

#include "search/task.h"

namespace seqdiv {

// Members are numbered by their place in `positions`. Up to 4,096 members, no effect is worked out twice.
class GainTable {
public:
    GainTable(const Task& task, std::vector<Index> positions);

    // A table of all the free candidates.
    static GainTable whole(const Task& task);

    [[nodiscard]] Index size() const { return positions_.size(); }
    // The size, rounded up to fill the vector registers. Rows of effects and gains are padded to it with
    // zeros.
    [[nodiscard]] Index width() const { return (size() + 7) / 8 * 8; }
    [[nodiscard]] Index position(Index member) const { return positions_[member]; }
    [[nodiscard]] std::span<const double> p() const { return p_; }
    // The gains after the task's earlier items; under a window, after no item.
    [[nodiscard]] std::span<const double> base() const { return base_; }
    // What a gain counts for at step t of a path.
    [[nodiscard]] double worth(Index t) const { return task_.objective.worth(task_.start + t); }
    [[nodiscard]] Combine combine() const { return task_.objective.traits().combine; }

    // The effect of the path's last member on every member. On a small table it holds until that member is
    // asked for again, and on a large one until the next call.
    std::span<const double> effect(Indices path) {
        const Index member = path.back();
        const Index home = member < owners_.size() ? member : member % owners_.size();
        if (owners_[home] != member) {
            work_out(path, home);
        }
        return effects_[home];
    }

    // How many of the items just before it a gain depends on, or none.
    [[nodiscard]] Index memory() const { return task_.objective.traits().memory; }

    // These two are for a window. It holds the last `length` items of the task's earlier ones and the path.

    // Every member's gain after the window. `gains` is `width` long.
    void gains_after(Indices path, Index length, std::span<double> gains);

    // The gain of the path's last member after the window before it, if any one member joined that window.
    void gains_with_another(Indices path, Index length, std::span<double> gains);

private:
    void gather_window(Indices path, Index length);
    void work_out(Indices path, Index home);

    const Task& task_;
    std::vector<Index> positions_;
    std::vector<Index> points_;
    std::vector<double> p_;
    std::vector<double> base_;
    std::unique_ptr<Effects> source_;
    std::vector<Index> owners_;  // whose row each row of `effects_` is
    Matrix<double> effects_;
    Matrix<double> earlier_effects_;  // under a window: those of the earlier items, from the last one back
    std::vector<Index> asked_;        // scratch space
    std::vector<double> answers_;
};

// A path of members of a gain table, with every member's gain after each of its steps.
class PrefixGains {
public:
    struct Step {
        double reach = 1;  // before the step
        double value = 0;
        const double* effect = nullptr;
    };

    PrefixGains(GainTable& table, Index longest);

    // Take the path's steps from `first` on. The earlier ones must be those last taken. Returns its value.
    double follow(Indices path, Index first);

    [[nodiscard]] const Step& step(Index t) const { return steps_[t]; }
    // After t steps.
    [[nodiscard]] std::span<const double> gains(Index t) const { return gains_[t]; }

private:
    GainTable& table_;
    std::vector<Step> steps_;
    Matrix<double> gains_;
};

}  // namespace seqdiv
