// As under `distinct`, each earlier item leaves a share of a later one's gain. Here that share is a mean of
// two: what `distinct` leaves, and what the learned chance that the two serve one subtopic leaves.
#include "learned/overlap.h"

#include <cmath>

#include "wording/wording.h"

namespace seqdiv {
namespace {

// A second hit on a subtopic is still worth something, and the first may prove not to be relevant.
constexpr double cost_of_same_subtopic = 0.8;
// Where `distinct` leaves less than this, the items are near copies, and the learned share falls to 0 too.
constexpr double near_copy = 0.2;

class LearnedOverlap {
public:
    LearnedOverlap(const RankerModel& model, const Pool& pool, ListFeatures features)
        : model_(model), features_(std::move(features)), distinct_(distinct_objective(pool)) {
        const Indices points = features_.points();
        for (Index hit = 0; hit < points.size(); ++hit) {
            hits_by_point_.emplace_back(points[hit], hit);
            most_left_ = std::max(most_left_, left_by_subtopic(0, hit));
        }
        std::ranges::sort(hits_by_point_);
        plain_ = distinct_->effects({});
        if (pool.items.passages) {
            wording_ = std::make_unique<Wording>(*pool.items.passages, pool.points);
        }
    }

    [[nodiscard]] const Objective& distinct() const { return *distinct_; }

    // The share of each of `others`' gain that `earlier` leaves.
    void left_by(Index earlier, Indices others, std::span<double> out) const {
        plain_->of({&earlier, 1}, others, out);
        const Index hit = hit_at(earlier);
        for (Index i = 0; i < others.size(); ++i) {
            double overlap = std::max(0.0, 1 - left_by_subtopic(hit, hit_at(others[i])) / most_left_);
            if (wording_) {  // facts in like wording look like one subtopic to the regression too
                overlap = wording_->corrected(earlier, others[i], overlap);
            }
            const double learned = (1 - overlap) * std::min(1.0, out[i] / near_copy);
            out[i] += model_.overlap.share * (learned - out[i]);
        }
    }

private:
    [[nodiscard]] double left_by_subtopic(Index a, Index b) const {
        double log_odds = model_.overlap.weights.back();
        auto weights = model_.overlap.weights.begin();
        for (const Similarities& source : features_.similarities()) {
            const auto values = source.of_pair(a, b);
            log_odds = std::inner_product(values.begin(), values.end(), weights, log_odds);
            weights += Similarities::pair_features;
        }
        return 1 - cost_of_same_subtopic / (1 + std::exp(-log_odds));
    }

    // The first hit at a point, or `none`.
    [[nodiscard]] Index hit_at(Index point) const {
        const auto found = std::ranges::lower_bound(hits_by_point_, std::pair<Index, Index>(point, 0));
        return found != hits_by_point_.end() && found->first == point ? found->second : none;
    }

    const RankerModel& model_;
    ListFeatures features_;
    std::vector<std::pair<Index, Index>> hits_by_point_;
    // The hit least like the top one counts as not overlapping it, so that gains do not all dwindle.
    double most_left_ = 1 - cost_of_same_subtopic;
    std::unique_ptr<Objective> distinct_;
    std::unique_ptr<Effects> plain_;
    std::unique_ptr<Wording> wording_;
};

// Gains only fall, so a slot meets the earlier items only for as long as its gain could be enough.
class LearnedGains final : public Gains {
public:
    LearnedGains(const LearnedOverlap& overlap, const Space& space, Indices points)
        : overlap_(overlap), points_(points), met_(points.size()) {
        for (const Index point : points) {
            known_.push_back(space.is_blank(point) ? 0 : 1);
        }
    }

    void append(Index slot) override { prefix_.push_back(points_[slot]); }

    double most() override { return 1; }

    std::span<const double> ceilings(Index first, Index count) override {
        return std::span(known_).subspan(first, count);
    }

    void work_out(Indices slots, std::span<const double> enough, std::span<double> gains) override {
        Index first = prefix_.size();
        for (const Index slot : slots) {
            first = std::min(first, met_[slot]);
        }
        std::array<Index, longest_block> due;
        std::array<Index, longest_block> points;
        std::array<double, longest_block> left;
        for (Index position = first; position < prefix_.size(); ++position) {
            Index count = 0;
            for (Index i = 0; i < slots.size(); ++i) {
                if (met_[slots[i]] == position && known_[slots[i]] > enough[i]) {
                    due[count] = slots[i];
                    points[count++] = points_[slots[i]];
                }
            }
            overlap_.left_by(prefix_[position], {points.data(), count}, left);
            for (Index i = 0; i < count; ++i) {
                known_[due[i]] = overlap_.distinct().after(known_[due[i]], left[i]);
                ++met_[due[i]];
            }
        }
        std::ranges::transform(slots, gains.begin(), [this](Index slot) { return known_[slot]; });
    }

private:
    const LearnedOverlap& overlap_;
    Indices points_;
    std::vector<Index> prefix_;
    std::vector<Index> met_;  // by slot: how much of the prefix its known gain accounts for
    std::vector<double> known_;
};

class LearnedEffects final : public Effects {
public:
    explicit LearnedEffects(const LearnedOverlap& overlap) : overlap_(overlap) {}

    void of(Indices path, Indices others, std::span<double> out) override {
        overlap_.left_by(path.back(), others, out);
    }

private:
    const LearnedOverlap& overlap_;
};

class Learned final : public Objective {
public:
    Learned(LearnedOverlap overlap, const Space& space)
        : Objective(overlap.distinct().traits()), overlap_(std::move(overlap)), space_(space) {}

    [[nodiscard]] std::unique_ptr<Gains> gains(Indices points, Index /*steps*/) const override {
        return std::make_unique<LearnedGains>(overlap_, space_, points);
    }

    [[nodiscard]] std::unique_ptr<Effects> effects(Indices /*earlier*/) const override {
        return std::make_unique<LearnedEffects>(overlap_);
    }

private:
    LearnedOverlap overlap_;
    const Space& space_;
};

}  // namespace

std::unique_ptr<Objective> learned_objective(const RankerModel& model, const Pool& pool,
                                             ListFeatures features) {
    return std::make_unique<Learned>(LearnedOverlap(model, pool, std::move(features)), *pool.items.space);
}

}  // namespace seqdiv
