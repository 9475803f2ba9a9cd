// coverage: an item gains the topics that no earlier item serves (the paper's MaxSCD).
//
// With c[i, a] the chance that item i serves topic a, the gain is the sum over a of
// weight[a] * c[i, a] * the product over earlier j of (1 - c[j, a]). For categories every c is 0 or 1.
#include <stdexcept>

#include "objectives/objective.h"
#include "objectives/topic_gains.h"

namespace seqdiv {
namespace {

// What each topic is still worth.
class Unserved {
public:
    Unserved(const Topics& topics, std::vector<double> worths)
        : topics_(topics), worths_(std::move(worths)) {}

    static Unserved all(const Topics& topics) {
        return {topics, topics.weights.empty()
                            ? std::vector<double>(topics.count, 1)
                            : std::vector<double>(topics.weights.begin(), topics.weights.end())};
    }

    [[nodiscard]] double gain(Index point) const {
        double sum = 0;
        for_each_topic(point, [&](Index topic, double chance) { sum += worths_[topic] * chance; });
        return sum;
    }

    void serve(Index point) {
        for_each_topic(point, [this](Index topic, double chance) { worths_[topic] *= 1 - chance; });
    }

    // Take from `other` the share of each of the point's topics that the point serves.
    void claim(Index point, const Unserved& other) {
        for_each_topic(point,
                       [&](Index topic, double chance) { worths_[topic] = other.worths_[topic] * chance; });
    }

    void clear(Index point) {
        for_each_topic(point, [this](Index topic, double /*chance*/) { worths_[topic] = 0; });
    }

private:
    template <class Visit>
    void for_each_topic(Index point, Visit visit) const {
        for (Index entry = topics_.starts[point]; entry < topics_.starts[point + 1]; ++entry) {
            visit(topics_.labels[entry], topics_.chances.empty() ? 1.0 : topics_.chances[entry]);
        }
    }

    const Topics& topics_;
    std::vector<double> worths_;
};

// The effect of a point on another is minus what both would gain from the same topics.
class CoverageEffects final : public Effects {
public:
    CoverageEffects(const Topics& topics, Indices earlier)
        : unserved_(Unserved::all(topics)), claimed_(topics, std::vector<double>(topics.count)) {
        for (const Index point : earlier) {
            unserved_.serve(point);
        }
    }

    void of(Indices path, Indices others, std::span<double> out) override {
        claimed_.claim(path.back(), unserved_);
        for (const Index before : path.first(path.size() - 1)) {
            claimed_.serve(before);
        }
        std::ranges::transform(others, out.begin(), [this](Index point) { return -claimed_.gain(point); });
        claimed_.clear(path.back());
    }

private:
    Unserved unserved_;
    Unserved claimed_;
};

class Coverage final : public Objective {
public:
    explicit Coverage(const Topics& topics)
        : Objective({.effects_follow_path = true, .largest_step = total_weight(topics)}), topics_(topics) {}

    [[nodiscard]] std::unique_ptr<Gains> gains(Indices points, Index /*steps*/) const override {
        return std::make_unique<TopicGains<Unserved>>(Unserved::all(topics_), points, traits().largest_step);
    }

    [[nodiscard]] std::unique_ptr<Effects> effects(Indices earlier) const override {
        return std::make_unique<CoverageEffects>(topics_, earlier);
    }

private:
    const Topics& topics_;
};

}  // namespace

std::unique_ptr<Objective> coverage_objective(const Pool& pool) {
    if (!pool.items.topics) {
        throw std::invalid_argument("These items have no topics to cover.");
    }
    return std::make_unique<Coverage>(*pool.items.topics);
}

}  // namespace seqdiv
