// distinct: an item gains the chance that it is new, the product over earlier items of 1 - overlap.
//
// Overlap is 1 up to the distance `near` and falls to 0 at `reach`. Both follow the list's own spread: the
// largest distance from its top hit. A blank item gains nothing and overlaps nothing.
#include <cmath>
#include <numbers>

#include "objectives/falling_gains.h"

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

    // The gain after one more item at that distance.
    double operator()(double gain, double apart) const {
        const double closeness = std::clamp((reach_ - as_cosine(apart)) / (reach_ - near_), 0.0, 1.0);
        return gain * (1 - closeness * closeness);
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

class DistinctGains final : public FallingGains<Overlap> {
public:
    DistinctGains(const Space& space, Indices points, Index steps, Overlap overlap)
        : FallingGains(space, points, steps, 1, overlap), space_(space), points_(points) {}

    void append(Index slot) override {
        if (!space_.is_blank(points_[slot])) {
            FallingGains::append(slot);
        }
    }

    void work_out(Indices slots, std::span<const double> enough, std::span<double> gains) override {
        for (const Index slot : slots) {
            if (space_.is_blank(points_[slot])) {
                known_[slot] = 0;
            }
        }
        FallingGains::work_out(slots, enough, gains);
    }

private:
    const Space& space_;
    Indices points_;
};

class DistinctEffects final : public Effects {
public:
    DistinctEffects(const Space& space, Overlap overlap) : space_(space), overlap_(overlap) {}

    void of(Indices path, Indices others, std::span<double> out) override {
        space_.distances(path.back(), others, out);
        const bool blank = space_.is_blank(path.back());
        for (Index i = 0; i < others.size(); ++i) {
            out[i] = blank || space_.is_blank(others[i]) ? 1 : overlap_(1, out[i]);
        }
    }

private:
    const Space& space_;
    Overlap overlap_;
};

class Distinct final : public Objective {
public:
    explicit Distinct(const Pool& pool)
        : Objective({.combine = Combine::multiply,
                     .top_hit_leads = true,
                     .repays_search = false,
                     .largest_step = 1}),
          space_(*pool.items.space),
          overlap_(space_.traits().kind, spread_of(pool)) {}

    [[nodiscard]] std::unique_ptr<Gains> gains(Indices points, Index steps) const override {
        return std::make_unique<DistinctGains>(space_, points, steps, overlap_);
    }

    [[nodiscard]] std::unique_ptr<Effects> effects(Indices /*earlier*/) const override {
        return std::make_unique<DistinctEffects>(space_, overlap_);
    }

private:
    const Space& space_;
    Overlap overlap_;
};

}  // namespace

std::unique_ptr<Objective> distinct_objective(const Pool& pool) {
    return std::make_unique<Distinct>(pool);
}

}  // namespace seqdiv
