// distinct: an item gains the chance that it is new, the product over earlier items of 1 - overlap.
//
// Overlap is 1 up to the distance `near` and falls to 0 at `reach`. Both follow the list's own spread: the
// largest distance from its top hit. Where the items have text, their wording corrects the overlap.
//
// No gain falls below `least_gain`, so that a low diversity approaches score order. Only an identical item
// gains nothing, and a blank one, which also overlaps nothing.
#include <cmath>
#include <numbers>

#include "objectives/lazy_distances.h"
#include "objectives/objective.h"
#include "wording/wording.h"

namespace seqdiv {
namespace {

class Overlap {
public:
    Overlap(DistanceKind kind, double spread) : kind_(kind), spread_(spread > 0 ? spread : 1) {
        const double far = as_cosine(spread);
        near_ = std::clamp(0.15 * far, 0.03, 0.07);
        reach_ = std::clamp(0.65 * far, 2 * near_, longest_reach);
    }

    // Whether no larger spread would change anything.
    [[nodiscard]] bool is_widest() const {
        return reach_ == longest_reach && (kind_ == DistanceKind::cosine || kind_ == DistanceKind::trigrams);
    }

    [[nodiscard]] bool reaches(double apart) const { return as_cosine(apart) < reach_; }

    double operator()(double apart) const {
        const double closeness = std::clamp((reach_ - as_cosine(apart)) / (reach_ - near_), 0.0, 1.0);
        return closeness * closeness;
    }

private:
    // The limits are stated for 1 - cos between embeddings, so other distances are put in those terms.
    [[nodiscard]] double as_cosine(double apart) const {
        constexpr double usual_spread = 0.7;
        switch (kind_) {
            case DistanceKind::cosine:
                return apart;
            case DistanceKind::trigrams:  // a small edit changes more trigrams than meaning
                return apart / 2;
            case DistanceKind::bits:  // the share of differing signs estimates the angle
                return 1 - std::cos(std::numbers::pi * apart);
            case DistanceKind::length:  // between unit vectors, 1 - cos is half its square
                return usual_spread * (apart / spread_) * (apart / spread_);
            case DistanceKind::unknown:
                break;
        }
        return usual_spread * (apart / spread_);
    }

    static constexpr double longest_reach = 0.5;

    DistanceKind kind_;
    double spread_;
    double near_ = 0;
    double reach_ = 0;
};

// The largest distance from the top hit, among the items that are neither masked nor blank, as far as it
// matters.
double spread_of(const Pool& pool) {
    const Space& space = *pool.items.space;
    const auto counts = [&](Index row) {
        return pool.scores[row] > -infinity && !space.is_blank(pool.points[row]);
    };
    Index top = none;
    for (Index row = 0; row < pool.points.size(); ++row) {
        if ((top == none || pool.scores[row] > pool.scores[top]) && counts(row)) {
            top = row;
        }
    }
    double spread = 0;
    // Lists mostly come best first, so the far items are at the end.
    constexpr Index stretch = 16;
    std::array<double, stretch> apart;
    for (Index first = pool.points.size();
         top != none && first > 0 && !Overlap(space.traits().kind, spread).is_widest();) {
        const Index count = std::min(stretch, first);
        first -= count;
        space.distances(pool.points[top], pool.points.subspan(first, count), apart);
        for (Index i = 0; i < count; ++i) {
            if (apart[i] > spread && counts(first + i)) {
                spread = apart[i];
            }
        }
    }
    return spread;
}

// The share of its gain that one point leaves another.
class Discounts {
public:
    explicit Discounts(const Pool& pool)
        : space_(*pool.items.space), overlap_(space_.traits().kind, spread_of(pool)) {
        if (pool.items.passages) {
            wording_ = std::make_unique<Wording>(*pool.items.passages, pool.points);
        }
    }

    [[nodiscard]] const Space& space() const { return space_; }

    [[nodiscard]] bool is_blank(Index point) const {
        return space_.is_blank(point) && (!wording_ || wording_->is_blank(point));
    }

    // Most pairs do not, and this is quicker to ask than their discount.
    [[nodiscard]] bool may_overlap(double apart) const { return wording_ || overlap_.reaches(apart); }

    // For two points at that distance, neither of them blank.
    [[nodiscard]] double operator()(Index earlier, Index later, double apart) const {
        if (wording_) {
            return by_wording(earlier, later, apart);
        }
        return apart == 0 ? 0 : std::max(1 - overlap_(apart), least_gain);
    }

private:
    [[nodiscard]] double by_wording(Index earlier, Index later, double apart) const {
        // A zero vector says nothing, so there the wording decides alone.
        const bool is_measured = !space_.is_blank(earlier) && !space_.is_blank(later);
        if (wording_->are_identical(earlier, later, is_measured ? apart : 0)) {
            return 0;
        }
        return std::max(1 - wording_->corrected(earlier, later, is_measured ? overlap_(apart) : 0),
                        least_gain);
    }

    const Space& space_;
    Overlap overlap_;
    std::unique_ptr<Wording> wording_;
};

// Each earlier item can only lower a gain, so an old gain is a ceiling on the new one.
class DistinctGains final : public Gains {
public:
    DistinctGains(const Discounts& discounts, Indices points, Index steps)
        : discounts_(discounts),
          points_(points),
          prefix_(discounts.space(), points, steps),
          known_(points.size(), 1) {
        earlier_.reserve(steps);
    }

    void append(Index slot) override {
        if (!discounts_.is_blank(points_[slot])) {
            prefix_.append(slot);
            earlier_.push_back(points_[slot]);
        }
    }

    double most() override { return 1; }

    std::span<const double> ceilings(Index first, Index count) override {
        return std::span(known_).subspan(first, count);
    }

    void work_out(Indices slots, std::span<const double> enough, std::span<double> gains) override {
        for (const Index slot : slots) {
            if (discounts_.is_blank(points_[slot])) {
                known_[slot] = 0;
            }
        }
        constexpr Index few = 4;  // the first few distances often settle it
        prefix_.run(
            slots, few,
            [this](Index slot, Index position, double apart) {
                if (discounts_.may_overlap(apart)) {
                    known_[slot] =
                        multiplied(known_[slot], discounts_(earlier_[position], points_[slot], apart));
                }
            },
            [&](Index i) { return known_[slots[i]] > enough[i]; });
        std::ranges::transform(slots, gains.begin(), [this](Index slot) { return known_[slot]; });
    }

private:
    const Discounts& discounts_;
    Indices points_;
    LazyDistances prefix_;
    std::vector<Index> earlier_;
    std::vector<double> known_;
};

class DistinctEffects final : public Effects {
public:
    explicit DistinctEffects(const Discounts& discounts) : discounts_(discounts) {}

    void of(Indices path, Indices others, std::span<double> out) override {
        const Index point = path.back();
        discounts_.space().distances(point, others, out);
        const bool blank = discounts_.is_blank(point);
        for (Index i = 0; i < others.size(); ++i) {
            out[i] = blank || discounts_.is_blank(others[i]) ? 1 : discounts_(point, others[i], out[i]);
        }
    }

private:
    const Discounts& discounts_;
};

class Distinct final : public Objective {
public:
    explicit Distinct(const Pool& pool)
        : Objective({.combine = Combine::multiply,
                     .top_hit_leads = true,
                     .repays_search = false,
                     .effects_are_mutual = !pool.items.passages,
                     .largest_step = 1}),
          discounts_(pool) {}

    [[nodiscard]] std::unique_ptr<Gains> gains(Indices points, Index steps) const override {
        return std::make_unique<DistinctGains>(discounts_, points, steps);
    }

    [[nodiscard]] std::unique_ptr<Effects> effects(Indices /*earlier*/) const override {
        return std::make_unique<DistinctEffects>(discounts_);
    }

private:
    Discounts discounts_;
};

}  // namespace

std::unique_ptr<Objective> distinct_objective(const Pool& pool) {
    return std::make_unique<Distinct>(pool);
}

}  // namespace seqdiv
