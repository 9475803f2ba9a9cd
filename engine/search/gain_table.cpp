#include "search/gain_table.h"

#include <array>
#include <numeric>

#include "objectives/window.h"

namespace seqdiv {
namespace {

constexpr Index cached_effects = Index{1} << 24;

}  // namespace

GainTable::GainTable(const Task& task, std::vector<Index> positions)
    : task_(task),
      positions_(std::move(positions)),
      points_(size()),
      p_(size()),
      base_(size()),
      owners_(std::clamp<Index>(cached_effects / size(), 1, size()), none),
      effects_(owners_.size(), width()),
      earlier_effects_(memory() == none ? 0 : std::min(memory(), task.start), width()),
      answers_(size()) {
    for (Index member = 0; member < size(); ++member) {
        points_[member] = task.point(positions_[member]);
        p_[member] = task.p(positions_[member]);
    }
    const Indices earlier = Indices(task.list.points).first(memory() == none ? task.start : 0);
    source_ = task.objective.effects(earlier);
    asked_ = points_;
    asked_.insert(asked_.end(), earlier.begin(), earlier.end());
    const auto gains = task.objective.gains(asked_, earlier.size());
    for (Index t = 0; t < earlier.size(); ++t) {
        gains->append(size() + t);
    }
    for (Index member = 0; member < size(); ++member) {
        task.signal.check();
        base_[member] = gains->of(member);
    }
    for (Index back = 0; memory() != none && back < std::min(memory(), task.start); ++back) {
        std::ranges::fill(earlier_effects_[back], 0.0);
        source_->of({&task.list.points[task.start - 1 - back], 1}, points_, earlier_effects_[back]);
    }
}

GainTable GainTable::whole(const Task& task) {
    std::vector<Index> positions(task.size - task.start);
    std::iota(positions.begin(), positions.end(), task.start);
    return {task, std::move(positions)};
}

// Put the points of a window into `asked_`.
void GainTable::gather_window(Indices path, Index length) {
    const Indices earlier = Indices(task_.list.points)
                                .first(task_.start)
                                .last(std::min(task_.start, excess(length, path.size())));
    asked_.assign(earlier.begin(), earlier.end());
    for (const Index member : path.last(std::min(length, path.size()))) {
        asked_.push_back(points_[member]);
    }
}

void GainTable::gains_after(Indices path, Index length, std::span<double> gains) {
    std::ranges::fill(gains.subspan(size()), 0.0);
    std::ranges::copy(base_, gains.begin());
    if (task_.objective.traits().effects_follow_path) {
        gather_window(path, length);
        apply_window(task_.objective, *source_, asked_, points_, gains, answers_);
        return;
    }
    for (Index back = std::min(length, task_.start + path.size()); back-- > 0;) {
        const auto effects = back < path.size() ? effect(path.first(path.size() - back))
                                                : earlier_effects_[back - path.size()];
        loops.apply(combine(), gains.data(), effects.data(), gains.data(), width());
    }
}

// The effect of another member on the last is taken to be that of the last on the other.
void GainTable::gains_with_another(Indices path, Index length, std::span<double> gains) {
    const Objective& objective = task_.objective;
    const Index last = path.back();
    double gain = base_[last];
    std::span<const double> effects = answers_;
    if (objective.traits().effects_follow_path) {
        gather_window(path.first(path.size() - 1), length);
        apply_window(objective, *source_, asked_, {&points_[last], 1}, {&gain, 1}, answers_);
        asked_.push_back(points_[last]);
        source_->of(asked_, points_, answers_);
    } else {
        const Index before = path.size() - 1;
        for (Index back = std::min(length, task_.start + before); back-- > 0;) {
            gain = objective.after(gain, back < before ? effect(path.first(before - back))[last]
                                                       : earlier_effects_[back - before][last]);
        }
        effects = effect(path);
    }
    std::ranges::fill(gains, gain);
    loops.apply(combine(), gains.data(), effects.data(), gains.data(), size());
}

void GainTable::work_out(Indices path, Index home) {
    const std::span<double> row = effects_[home];
    std::ranges::fill(row.subspan(size()), 0.0);
    asked_.clear();
    if (task_.objective.traits().effects_follow_path) {
        for (const Index member : path) {
            asked_.push_back(points_[member]);
        }
        source_->of(asked_, points_, row);
        return;
    }
    // Where effects are mutual, those on members with a row of their own are known already.
    const Index member = path.back();
    const bool are_mutual = task_.objective.traits().effects_are_mutual;
    const auto is_known = [&](Index other) {
        return are_mutual && other < owners_.size() && owners_[other] == other;
    };
    owners_[home] = none;
    for (Index other = 0; other < size(); ++other) {
        if (!is_known(other)) {
            asked_.push_back(points_[other]);
        }
    }
    source_->of({&points_[member], 1}, asked_, answers_);
    for (Index other = 0, next = 0; other < size(); ++other) {
        row[other] = is_known(other) ? effects_[other][member] : answers_[next++];
    }
    owners_[home] = member;
}

PrefixGains::PrefixGains(GainTable& table, Index longest)
    : table_(table), steps_(longest + 1), gains_(longest + 1, table.width()) {
    std::ranges::fill(gains_[0], 0.0);
    std::ranges::copy(table.base(), gains_[0].begin());
    if (table.memory() != none) {
        table.gains_after({}, table.memory(), gains_[0]);
    }
}

double PrefixGains::follow(Indices path, Index first) {
    for (Index t = first; t < path.size(); ++t) {
        Step& step = steps_[t];
        Step& next = steps_[t + 1];
        next.reach = step.reach * table_.p()[path[t]];
        next.value = step.value + next.reach * gains_[t][path[t]] * table_.worth(t);
        if (table_.memory() == none) {
            step.effect = table_.effect(path.first(t + 1)).data();
            loops.apply(table_.combine(), gains_[t].data(), step.effect, gains_[t + 1].data(),
                        table_.width());
        } else {
            table_.gains_after(path.first(t + 1), table_.memory(), gains_[t + 1]);
        }
    }
    return steps_[path.size()].value;
}

}  // namespace seqdiv
