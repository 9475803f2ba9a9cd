#include "search/merit_picker.h"

#include <bit>

namespace seqdiv {

MeritPicker::MeritPicker(const Task& task, Setting setting)
    : Picker(task.size, setting.preferred),
      task_(task),
      setting_(std::move(setting)),
      terms_(2, task.list.leaders.size()),
      bonuses_(terms_[0]),
      weights_(terms_[1]),
      position_storage_(1, task.list.leaders.size()),
      positions_(position_storage_[0]) {}

void MeritPicker::take(Index position) {
    Picker::take(position);
    const Index slot = task_.list.slots[position];
    setting_.gains->append(slot);
    ++placed_;
    if (slot < entered_) {
        enter(slot, positions_[slot]);
    }
}

void MeritPicker::enter(Index slot, Index position) {
    while (position != none && is_taken(position)) {
        position = task_.list.twins[position];
    }
    positions_[slot] = position;
    bonuses_[slot] = position == none ? -infinity : setting_.merit.bonus(task_.p(position));
    weights_[slot] = position == none ? 0 : setting_.merit.weight(task_.p(position));
}

void MeritPicker::enter_up_to(Index end) {
    for (; entered_ < end; ++entered_) {
        enter(entered_, task_.list.leaders[entered_]);
    }
}

Index MeritPicker::choose(const Filter& allowed) {
    const bool listing = std::has_single_bit(++choices_) && setting_.runners_up != nullptr;
    if (exhausted_ || (placed_ == 0 && setting_.opens_by_score)) {
        return first(allowed);
    }
    width_ = listing ? most_runners_up : 1;
    std::fill_n(best_.begin(), width_, Candidate{});
    scan(allowed);
    for (Index i = 0; listing && i < width_ && best_[i].position != none; ++i) {
        setting_.runners_up->push_back(best_[i].position);
    }
    exhausted_ = !allowed && setting_.merit.any_gain_bonus() > 0 && best_[0].merit <= 0;
    return best_[0].position == none ? first(allowed) : best_[0].position;
}

// What a merit must be above, from this slot on. A twin can stand for its slot with a later position than
// those of later slots, which then win a tie against it.
double MeritPicker::bar_from(Index slot) const {
    const Candidate& last = best_[width_ - 1];
    if (last.position != none && task_.list.leaders[slot] < last.position) {
        return last.merit > 0 ? last.merit / tie : -1;
    }
    return last.merit * tie;
}

void MeritPicker::scan(const Filter& allowed) {
    const Merit& merit = setting_.merit;
    const Indices leaders = task_.list.leaders;
    while (front_ < entered_ && positions_[front_] == none) {
        ++front_;
    }
    const double most = setting_.gains->most();
    // Blocks start short, because the bar rises most in the first few.
    Index length = std::max<Index>(4, width_);
    for (Index first = front_; first < leaders.size();
         first += length, length = std::min(2 * length, longest_block)) {
        const double p = task_.p(leaders[first]);
        const bool p_falls = leaders[first] >= task_.list.start;
        if (p_falls && merit.bonus(p) + merit.weight(p) * most + merit.any_gain_bonus() <= bar_from(first)) {
            return;
        }
        task_.signal.check();
        try_block(first, std::min(length, leaders.size() - first), allowed);
    }
}

void MeritPicker::try_block(Index first, Index count, const Filter& allowed) {
    enter_up_to(first + count);
    const double bar = bar_from(first);
    const double any_gain_bonus = setting_.merit.any_gain_bonus();
    const UpperBounds bounds{.bonuses = &bonuses_[first],
                             .weights = &weights_[first],
                             .gains = setting_.gains->ceilings(first, count).data(),
                             .any_gain_bonus = any_gain_bonus,
                             .count = count};
    std::array<Index, longest_block> storage;
    std::span<Index> survivors(storage.data(), loops.sift(bounds, bar, first, storage.data()));
    if (allowed) {
        const auto end = std::remove_if(survivors.begin(), survivors.end(),
                                        [&](Index slot) { return !allowed(positions_[slot]); });
        survivors = {survivors.begin(), end};
    }
    if (survivors.empty()) {
        return;
    }
    std::array<double, longest_block> enough;
    std::array<double, longest_block> gains;
    for (Index i = 0; i < survivors.size(); ++i) {
        const double needed = bar - bonuses_[survivors[i]];
        enough[i] = needed > any_gain_bonus * tie ? needed / (weights_[survivors[i]] * tie) : 0;
    }
    setting_.gains->work_out(survivors, {enough.data(), survivors.size()}, {gains.data(), survivors.size()});
    for (Index i = 0; i < survivors.size(); ++i) {
        if (gains[i] > enough[i] || gains[i] == 0) {
            const Index slot = survivors[i];
            admit({bonuses_[slot] + weights_[slot] * gains[i] + (gains[i] > 0 ? any_gain_bonus : 0),
                   positions_[slot]});
        }
    }
}

void MeritPicker::admit(Candidate candidate) {
    const auto beats = [&](const Candidate& other) {
        return candidate.position < other.position ? candidate.merit * tie >= other.merit
                                                   : candidate.merit > other.merit * tie;
    };
    Index place = width_ - 1;
    if (!beats(best_[place])) {
        return;
    }
    for (; place > 0 && beats(best_[place - 1]); --place) {
        best_[place] = best_[place - 1];
    }
    best_[place] = candidate;
}

}  // namespace seqdiv
