#include "objectives/window.h"

#include <array>
#include <cmath>

namespace seqdiv {
namespace {

// What an effect counts for in a window.
enum class Term : std::uint8_t { effect, square_root, sine };

double term_of(Term term, double effect) {
    if (term == Term::sine) {
        return effect < 1 ? std::sqrt(effect * (2 - effect)) : 1;
    }
    return term == Term::square_root ? std::sqrt(effect) : effect;
}

class ConcaveEffects final : public Effects {
public:
    ConcaveEffects(std::unique_ptr<Effects> distances, Term term)
        : distances_(std::move(distances)), term_(term) {}

    void of(Indices path, Indices others, std::span<double> out) override {
        distances_->of(path, others, out);
        for (double& effect : out.first(others.size())) {
            effect = term_of(term_, effect);
        }
    }

private:
    std::unique_ptr<Effects> distances_;
    Term term_;
};

// A gain rises again when an item leaves the window, so old gains bound nothing. The ceilings are the gains
// themselves. Greedy steps ask for them from the first slot on, so each item of the window keeps its effects
// on the slots that were asked for, and a step works out only those of the newest item.
class WindowGains final : public Gains {
public:
    WindowGains(const Objective& objective, std::unique_ptr<Gains> alone, Indices points, Index steps)
        : objective_(objective),
          effects_(objective.effects({})),
          alone_(std::move(alone)),
          points_(points),
          rows_(std::clamp<Index>(steps, 1, objective.traits().memory)) {}

    void append(Index slot) override {
        rows_[prefix_.size() % rows_.size()].clear();
        prefix_.push_back(points_[slot]);
        block_size_ = 0;
    }

    double most() override {
        const Objective::Traits& traits = objective_.traits();
        const bool adds_up = traits.combine == Combine::add && !traits.effects_follow_path;
        return traits.largest_step * (adds_up ? static_cast<double>(window().size()) * tie : 1);
    }

    std::span<const double> ceilings(Index first, Index count) override {
        while (gains_alone_.size() < first + count) {
            gains_alone_.push_back(alone_->of(gains_alone_.size()));
        }
        const std::span<double> gains = std::span(block_).first(count);
        std::ranges::copy(std::span(gains_alone_).subspan(first, count), gains.begin());
        if (objective_.traits().effects_follow_path) {
            apply_window(objective_, *effects_, window(), points_.subspan(first, count), gains, scratch_);
        } else {
            for (Index t = prefix_.size() - window().size(); t < prefix_.size(); ++t) {
                const double* effects = effects_of(t, first + count) + first;
                for (Index i = 0; i < count; ++i) {
                    gains[i] = objective_.after(gains[i], effects[i]);
                }
            }
        }
        block_first_ = first;
        block_size_ = count;
        return gains;
    }

    void work_out(Indices slots, std::span<const double> /*enough*/, std::span<double> gains) override {
        for (Index i = 0; i < slots.size(); ++i) {
            if (slots[i] >= block_first_ && slots[i] < block_first_ + block_size_) {
                gains[i] = block_[slots[i] - block_first_];
            } else {
                gains[i] = alone_->of(slots[i]);
                apply_window(objective_, *effects_, window(), points_.subspan(slots[i], 1),
                             gains.subspan(i, 1), scratch_);
            }
        }
    }

private:
    [[nodiscard]] Indices window() const {
        return Indices(prefix_).last(std::min(prefix_.size(), objective_.traits().memory));
    }

    // The effects of the prefix's item t on the slots, up to `end` at least.
    const double* effects_of(Index t, Index end) {
        std::vector<double>& row = rows_[t % rows_.size()];
        if (const Index known = row.size(); known < end) {
            row.reserve(std::min(points_.size(), longest_block));
            row.resize(end);
            effects_->of({&prefix_[t], 1}, points_.subspan(known, end - known),
                         std::span(row).subspan(known));
        }
        return row.data();
    }

    const Objective& objective_;
    std::unique_ptr<Effects> effects_;
    std::unique_ptr<Gains> alone_;  // after an empty prefix
    Indices points_;
    std::vector<Index> prefix_;
    std::vector<double> gains_alone_;
    std::vector<std::vector<double>> rows_;    // a ring, with a row of effects for each item of the window
    std::array<double, longest_block> block_;  // the gains that `ceilings` gave last
    Index block_first_ = 0;
    Index block_size_ = 0;
    std::array<double, longest_block> scratch_;
};

Objective::Traits traits_within(Objective::Traits traits, Index memory, Term term) {
    traits.gains_fall = false;
    traits.repays_search = true;
    traits.memory = memory;
    traits.largest_step = term_of(term, traits.largest_step);
    return traits;
}

class Windowed final : public Objective {
public:
    Windowed(std::unique_ptr<Objective> whole, Index memory, Term term)
        : Objective(traits_within(whole->traits(), memory, term)), whole_(std::move(whole)), term_(term) {}

    [[nodiscard]] std::unique_ptr<Gains> gains(Indices points, Index steps) const override {
        return std::make_unique<WindowGains>(*this, whole_->gains(points, 0), points, steps);
    }

    [[nodiscard]] std::unique_ptr<Effects> effects(Indices earlier) const override {
        auto own = whole_->effects(earlier);
        return term_ == Term::effect ? std::move(own)
                                     : std::make_unique<ConcaveEffects>(std::move(own), term_);
    }

private:
    std::unique_ptr<Objective> whole_;
    Term term_;
};

}  // namespace

std::unique_ptr<Objective> windowed(std::unique_ptr<Objective> objective, Index memory, const Space& space) {
    if (memory == none || objective->traits().gains_fall) {  // only those of `sum` rise
        return windowed(std::move(objective), memory);
    }
    const bool are_angles = space.traits().kind == DistanceKind::cosine && space.diameter() == 2;
    return std::make_unique<Windowed>(std::move(objective), memory,
                                      are_angles ? Term::sine : Term::square_root);
}

std::unique_ptr<Objective> windowed(std::unique_ptr<Objective> objective, Index memory) {
    return memory == none ? std::move(objective)
                          : std::make_unique<Windowed>(std::move(objective), memory, Term::effect);
}

void apply_window(const Objective& objective, Effects& effects, Indices window, Indices points,
                  std::span<double> gains, std::span<double> scratch) {
    // Topics are taken off a gain one item at a time. What rounding leaves of a gain that is used up is 0.
    const double nothing =
        objective.traits().effects_follow_path ? 1e-13 * objective.traits().largest_step : 0;
    for (Index length = 1; length <= window.size(); ++length) {
        effects.of(window.first(length), points, scratch);
        for (Index i = 0; i < points.size(); ++i) {
            const double gain = objective.after(gains[i], scratch[i]);
            gains[i] = gain > nothing ? gain : 0;
        }
    }
}

}  // namespace seqdiv
