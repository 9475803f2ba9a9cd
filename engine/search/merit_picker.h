// Pick the candidate of highest merit, which is bonus(p) + weight(p) * gain.
//
// Slots are scanned by falling p. A ceiling on its gain skips a slot, and a ceiling on all gains ends the
// step, so the picks are those of a full scan.
#pragma once

#include <array>

#include "search/picker.h"

namespace seqdiv {

class Merit {
public:
    // p / (1 - p) * gain.
    static Merit by_odds(const Objective& objective) {
        return {Form::odds, 0, objective.traits().gains_fall};
    }
    // p * gain.
    static Merit by_p(const Objective& objective) { return {Form::p, 0, objective.traits().gains_fall}; }
    // (1 - diversity) * p + diversity * gain.
    static Merit weighted(double diversity) { return {Form::weighted, diversity, false}; }

    [[nodiscard]] double weight(double p) const {
        if (form_ == Form::weighted) {
            return diversity_;
        }
        return form_ == Form::odds ? odds(p) : p;
    }

    [[nodiscard]] double bonus(double p) const {
        if (form_ == Form::weighted) {
            return (1 - diversity_) * p;
        }
        // Where gains rise, an item that nobody leaves at is worth placing early even while it gains nothing.
        return form_ == Form::odds && p == 1 && !gains_fall_ ? 1e50 : 0;
    }

    // Makes a positive gain beat a gain of 0, even where p is 0.
    [[nodiscard]] double any_gain_bonus() const { return gains_fall_ ? 1e-300 : 0; }

private:
    enum class Form : std::uint8_t { odds, p, weighted };

    Merit(Form form, double diversity, bool gains_fall)
        : form_(form), diversity_(diversity), gains_fall_(gains_fall) {}

    Form form_;
    double diversity_;
    bool gains_fall_;
};

inline constexpr Index most_runners_up = 8;

class MeritPicker final : public Picker {
public:
    struct Setting {
        Merit merit;
        std::unique_ptr<Gains> gains;  // of the list's slots
        bool opens_by_score;           // the first item gains nothing
        Indices preferred = {};
        // If given, this gets the best `most_runners_up` of the 1st, 2nd, 4th, 8th, ... choice.
        std::vector<Index>* runners_up = nullptr;
    };

    // By the gains of `objective`.
    static Setting by(const Task& task, const Objective& objective, Merit merit) {
        return {merit, objective.gains(task.list.slot_points, task.stop), objective.traits().opens_with_pair};
    }

    MeritPicker(const Task& task, Setting setting);

    void take(Index position) override;

private:
    struct Candidate {
        double merit = -1;
        Index position = none;
    };

    Index choose(const Filter& allowed) override;
    void scan(const Filter& allowed);
    void try_block(Index first, Index count, const Filter& allowed);
    void admit(Candidate candidate);
    void enter(Index slot, Index position);
    void enter_up_to(Index end);
    [[nodiscard]] double bar_from(Index slot) const;

    const Task& task_;
    Setting setting_;
    Index placed_ = 0;
    Index choices_ = 0;

    // Each slot is represented by its best candidate left. Slots are entered when a scan first reaches them.
    Matrix<double> terms_;
    std::span<double> bonuses_;  // minus infinity once no candidate is left
    std::span<double> weights_;
    Matrix<Index> position_storage_;
    std::span<Index> positions_;
    Index entered_ = 0;
    Index front_ = 0;         // the slots before it have no candidate left
    bool exhausted_ = false;  // no candidate gains anything, nor ever will

    std::array<Candidate, most_runners_up> best_;
    Index width_ = 1;  // how many of them are wanted
};

}  // namespace seqdiv
