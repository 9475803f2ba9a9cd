#include "search/gain_table.h"

#include <array>
#include <numeric>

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
      answers_(size()) {
    for (Index member = 0; member < size(); ++member) {
        points_[member] = task.point(positions_[member]);
        p_[member] = task.p(positions_[member]);
    }
    const Indices earlier = Indices(task.list.points).first(task.start);
    source_ = task.objective.effects(earlier);
    asked_ = points_;
    asked_.insert(asked_.end(), earlier.begin(), earlier.end());
    const auto gains = task.objective.gains(asked_, task.start);
    for (Index t = 0; t < task.start; ++t) {
        gains->append(size() + t);
    }
    for (Index member = 0; member < size(); ++member) {
        task.signal.check();
        base_[member] = gains->of(member);
    }
}

GainTable GainTable::whole(const Task& task) {
    std::vector<Index> positions(task.size - task.start);
    std::iota(positions.begin(), positions.end(), task.start);
    return {task, std::move(positions)};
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
}

double PrefixGains::follow(Indices path, Index first) {
    for (Index t = first; t < path.size(); ++t) {
        Step& step = steps_[t];
        Step& next = steps_[t + 1];
        step.effect = table_.effect(path.first(t + 1)).data();
        next.reach = step.reach * table_.p()[path[t]];
        next.value = step.value + next.reach * gains_[t][path[t]] * table_.worth(t);
        loops.apply(table_.combine(), gains_[t].data(), step.effect, gains_[t + 1].data(), table_.width());
    }
    return steps_[path.size()].value;
}

}  // namespace seqdiv
