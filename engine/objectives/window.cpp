#include "objectives/window.h"

#include <array>
#include <cmath>

namespace seqdiv {
namespace {

class SquareRoots final : public Effects {
public:
    explicit SquareRoots(std::unique_ptr<Effects> distances) : distances_(std::move(distances)) {}

    void of(Indices path, Indices others, std::span<double> out) override {
        distances_->of(path, others, out);
        for (double& effect : out.first(others.size())) {
            effect = std::sqrt(effect);
        }
    }

private:
    std::unique_ptr<Effects> distances_;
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

Objective::Traits traits_within(Objective::Traits traits, Index memory, bool takes_roots) {
    traits.gains_fall = false;
    traits.repays_search = true;
    traits.memory = memory;
    traits.largest_step = takes_roots ? std::sqrt(traits.largest_step) : traits.largest_step;
    return traits;
}

class Windowed final : public Objective {
public:
    Windowed(std::unique_ptr<Objective> whole, Index memory, bool takes_roots)
        : Objective(traits_within(whole->traits(), memory, takes_roots)),
          whole_(std::move(whole)),
          takes_roots_(takes_roots) {}

    [[nodiscard]] std::unique_ptr<Gains> gains(Indices points, Index steps) const override {
        return std::make_unique<WindowGains>(*this, whole_->gains(points, 0), points, steps);
    }

    [[nodiscard]] std::unique_ptr<Effects> effects(Indices earlier) const override {
        auto own = whole_->effects(earlier);
        return takes_roots_ ? std::make_unique<SquareRoots>(std::move(own)) : std::move(own);
    }

private:
    std::unique_ptr<Objective> whole_;
    bool takes_roots_;
};

}  // namespace

std::unique_ptr<Objective> windowed(std::unique_ptr<Objective> objective, Index memory, WindowSum sum) {
    if (memory == none) {
        return objective;
    }
    const bool takes_roots =
        sum == WindowSum::square_roots && !objective->traits().gains_fall;  // only sum's rise
    return std::make_unique<Windowed>(std::move(objective), memory, takes_roots);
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
