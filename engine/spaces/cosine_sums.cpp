#include "spaces/cosine_sums.h"

#include <array>
#include <cmath>

#include "loops/loops.h"
#include "spaces/quantised_vectors.h"

namespace seqdiv {
namespace {

// Results older than this many additions are not used for bounds.
constexpr Index memory = 7;

// Quantising costs about two reads of its vector, so it pays only if this many steps remain.
constexpr Index steps_to_repay_quantising = 5;

// So many survivors, at most two slots apart on average, show that the bound rules out too little.
constexpr Index many_survivors = 40;

// Up to this many vectors are read again from the cache about as fast as their quantised copies.
constexpr Index few_points = 200;

class CosineSums final : public Gains {
public:
    CosineSums(const CosineSpace& space, Indices points, Index steps)
        : space_(space),
          points_(points),
          steps_(steps),
          width_(space.vectors().width),
          padded_(width_ / 16 * 16 + 16),
          total_(width_ + 1),
          past_(memory + 1, padded_),
          known_(points.size()),
          counted_(points.size()) {
        std::ranges::fill(past_[0], 0.0F);
        std::ranges::fill(past_[memory], 0.0F);
    }

    void append(Index slot) override {
        const Index point = points_[slot];
        const double along = alongs_[now()] + space_.along(point);
        prefix_.push_back(point);
        alongs_[now()] = along;
        const double scale = space_.scale(point);
        const auto sum = past_[now()];
        loops.accumulate(space_.vectors()[point].data(), scale, width_, total_.data(), sum.data());
        total_.back() += scale == 0 ? 1 : 0;
        std::ranges::fill(sum.subspan(width_), 0.0F);
        sum[width_] = static_cast<float>(total_.back());
        bounded_ = false;
        has_target_ = false;
    }

    double most() override {
        update_bounds();
        return most_;
    }

    std::span<const double> ceilings(Index first, Index count) override {
        update_bounds();
        const Index size = prefix_.size();
        const Index quantised = quantised_ ? std::min(count, excess(quantised_->size(), first)) : 0;
        if (quantised > 0) {
            bound_by_quantised(first, quantised);
        }
        for (Index i = quantised; i < count; ++i) {
            const Index slot = first + i;
            const Bound& bound = bounds_[std::min(size - counted_[slot], memory)];
            ceilings_[i] = bound.old * known_[slot] + bound.constant +
                           bound.along * space_.along(points_[slot]) +
                           bound.across * space_.across(points_[slot]);
        }
        return {ceilings_.data(), count};
    }

    void work_out(Indices slots, std::span<const double> enough, std::span<double> gains) override {
        if (has_many_survivors(slots)) {
            const Index first = slots.front();
            quantise_up_to(slots.back() + 1);
            bound_by_quantised(first, slots.back() + 1 - first);
            for (Index i = 0; i < slots.size(); ++i) {
                gains[i] = ceilings_[slots[i] - first];
                if (gains[i] > enough[i]) {
                    multiply(slots.subspan(i, 1), gains.subspan(i, 1));
                }
            }
        } else {
            multiply(slots, gains);
        }
    }

private:
    // The weights of a vector's old result, of 1, of its part along the axis and of its part across.
    struct Bound {
        double old = 0;
        double constant = 0;
        double along = 0;
        double across = 0;
    };

    struct Partial {
        double sum = 0;
        Index counted = 0;
    };

    [[nodiscard]] Index now() const { return prefix_.size() % memory; }
    [[nodiscard]] double size() const { return static_cast<double>(prefix_.size()); }

    void update_bounds() {
        if (bounded_) {
            return;
        }
        bounded_ = true;
        const Index ages = std::min(prefix_.size() + 1, memory);
        std::array<Index, memory + 1> then{};
        for (Index age = 0; age < ages; ++age) {
            then[age] = (prefix_.size() - age) % memory;
        }
        then[ages] = memory;  // the empty set, from which anything older is bounded
        std::array<double, memory + 1> squares{};
        loops.squared_distances({past_[0].data(), padded_, then.data(), ages + 1}, past_[now()].data(),
                                squares.data());
        for (Index age = 0; age <= ages; ++age) {
            const bool recent = age < ages;
            const double along = alongs_[now()] - alongs_[then[age]];
            bounds_[recent ? age : memory] = {
                .old = recent ? 1.0 : 0.0,
                .constant = (recent ? static_cast<double>(age) : size()) + bound_margin * size(),
                .along = -along,
                .across = std::sqrt(std::abs(squares[age] - along * along) + bound_margin * squares[age])};
        }
        most_ = size() * (1 + bound_margin) + std::sqrt(squares[ages]);
    }

    double sum_of(Index slot, double product) {
        const double scale = space_.scale(points_[slot]);
        const double sum = size() - (scale == 0 ? total_.back() : product * scale);
        return sum > nearly_parallel * size() ? sum : close_sum(slot);
    }

    // Where the product would keep too few digits, the distances themselves are added up.
    double close_sum(Index slot) {
        close_.resize(points_.size());
        Partial& partial = close_[slot];
        for (; partial.counted < prefix_.size(); ++partial.counted) {
            partial.sum += space_.distance(points_[slot], prefix_[partial.counted]);
        }
        return partial.sum;
    }

    void multiply(Indices slots, std::span<double> gains) {
        std::array<Index, longest_block> points;
        std::ranges::transform(slots, points.begin(), [this](Index slot) { return points_[slot]; });
        loops.dots({space_.vectors().cells.data(), width_, points.data(), slots.size()}, past_[now()].data(),
                   gains.data());
        for (Index i = 0; i < slots.size(); ++i) {
            gains[i] = known_[slots[i]] = sum_of(slots[i], gains[i]);
            counted_[slots[i]] = prefix_.size();
        }
    }

    // Whether a block's survivors call for quantised copies that are not made yet.
    [[nodiscard]] bool has_many_survivors(Indices slots) const {
        return slots.size() >= many_survivors &&
               slots.back() - slots.front() < std::min(2 * slots.size(), longest_block) &&
               slots.back() >= (quantised_ ? quantised_->size() : 0) && points_.size() > few_points &&
               prefix_.size() + steps_to_repay_quantising <= steps_;
    }

    // Earlier slots have a higher p, and so are asked for at least as often.
    void quantise_up_to(Index end) {
        if (!quantised_) {
            quantised_ = std::make_unique<QuantisedVectors>(points_.size(), width_);
        }
        for (Index slot = quantised_->size(); slot < end; ++slot) {
            quantised_->add(space_.vectors()[points_[slot]], space_.scale(points_[slot]));
        }
    }

    void bound_by_quantised(Index first, Index count) {
        if (!has_target_) {
            quantised_->set_target(past_[now()].first(width_));
            has_target_ = true;
        }
        quantised_->most_after(size() * (1 + bound_margin), first, std::span(ceilings_).first(count));
    }

    const CosineSpace& space_;
    Indices points_;
    Index steps_;
    Index width_;
    Index padded_;  // with the further axis, and zeros up to a whole cache line
    std::vector<Index> prefix_;
    std::vector<double> total_;                // S, with the further axis last
    Matrix<float> past_;                       // row t % memory is S after t additions; the last row is zero
    std::array<double, memory + 1> alongs_{};  // the parts of `past_` along the axis
    std::vector<double> known_;                // no less than each slot's sum after `counted_` additions
    std::vector<Index> counted_;
    std::vector<Partial> close_;
    std::array<Bound, memory + 1> bounds_{};  // by age
    double most_ = 0;
    bool bounded_ = false;
    std::unique_ptr<QuantisedVectors> quantised_;
    bool has_target_ = false;
    std::array<double, longest_block> ceilings_;
};

}  // namespace

std::unique_ptr<Gains> cosine_sums(const CosineSpace& space, Indices points, Index steps) {
    return std::make_unique<CosineSums>(space, points, steps);
}

}  // namespace seqdiv
