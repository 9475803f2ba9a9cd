// shares: topics are served in proportion to their weights, by Sainte-Lague's rule, as in Dang and Croft's
// PM-2.
//
// An item gains the sum over its topics a of weight[a] * c[a] / (c[a] + 2 * served[a]), where served[a] is
// the sum of c[a] over the earlier items. For an item of one topic that is the rule's weight / (1 + 2 *
// served). A gain in plain proportion to c would always prefer such items, and leave small topics out. An
// item fills one place, so chances that add up to more than 1 are scaled to 1: a film of three genres is a
// third of each.
#include <stdexcept>

#include "objectives/objective.h"
#include "objectives/topic_gains.h"

namespace seqdiv {
namespace {

// How far each topic has been served.
class Served {
public:
    explicit Served(const Topics& topics) : topics_(topics), served_(topics.count) {}

    [[nodiscard]] double gain(Index point) const {
        double sum = 0;
        for_each_topic(point, [&](Index topic, double part) {
            const double weight = topics_.weights.empty() ? 1 : topics_.weights[topic];
            sum += part > 0 ? weight * (part / (part + 2 * served_[topic])) : 0;
        });
        return sum;
    }

    void serve(Index point) {
        for_each_topic(point, [this](Index topic, double part) { served_[topic] += part; });
    }

    // Make the point's topics as they are in `other`.
    void restore(Index point, const Served& other) {
        for (const Index topic : topics_.of(point)) {
            served_[topic] = other.served_[topic];
        }
    }

private:
    template <class Visit>
    void for_each_topic(Index point, Visit visit) const {
        const auto chance = [this](Index entry) {
            return topics_.chances.empty() ? 1.0 : topics_.chances[entry];
        };
        double total = 0;
        for (Index entry = topics_.starts[point]; entry < topics_.starts[point + 1]; ++entry) {
            total += chance(entry);
        }
        const double scale = 1 / std::max(total, 1.0);
        for (Index entry = topics_.starts[point]; entry < topics_.starts[point + 1]; ++entry) {
            visit(topics_.labels[entry], chance(entry) * scale);
        }
    }

    const Topics& topics_;
    std::vector<double> served_;
};

class SharesEffects final : public Effects {
public:
    SharesEffects(const Topics& topics, Indices earlier) : before_path_(topics), served_(topics) {
        for (const Index point : earlier) {
            before_path_.serve(point);
            served_.serve(point);
        }
    }

    void of(Indices path, Indices others, std::span<double> out) override {
        for (const Index point : path.first(path.size() - 1)) {
            served_.serve(point);
        }
        std::ranges::transform(others, out.begin(), [this](Index point) { return served_.gain(point); });
        served_.serve(path.back());
        for (Index i = 0; i < others.size(); ++i) {
            out[i] = served_.gain(others[i]) - out[i];
        }
        for (const Index point : path) {
            served_.restore(point, before_path_);
        }
    }

private:
    Served before_path_;
    Served served_;
};

class Shares final : public Objective {
public:
    explicit Shares(const Topics& topics)
        : Objective({.effects_follow_path = true,
                     .effects_are_mutual = false,
                     .largest_step = total_weight(topics)}),
          topics_(topics) {}

    [[nodiscard]] std::unique_ptr<Gains> gains(Indices points, Index /*steps*/) const override {
        return std::make_unique<TopicGains<Served>>(Served(topics_), points, traits().largest_step);
    }

    [[nodiscard]] std::unique_ptr<Effects> effects(Indices earlier) const override {
        return std::make_unique<SharesEffects>(topics_, earlier);
    }

private:
    const Topics& topics_;
};

}  // namespace

std::unique_ptr<Objective> shares_objective(const Pool& pool) {
    if (!pool.items.topics) {
        throw std::invalid_argument("These items have no topics to share out.");
    }
    return std::make_unique<Shares>(*pool.items.topics);
}

}  // namespace seqdiv
