// The gains of the objectives that count topics. They only fall, so an old gain is a ceiling on the new one.
#pragma once

#include "gains.h"
#include "spaces/space.h"

namespace seqdiv {

// No item gains more.
inline double total_weight(const Topics& topics) {
    double total = topics.weights.empty() ? static_cast<double>(topics.count) : 0;
    for (const double weight : topics.weights) {
        total += weight;
    }
    return total;
}

// `State` knows a point's `gain`, and what it means to `serve` the point's topics.
template <class State>
class TopicGains final : public Gains {
public:
    TopicGains(State state, Indices points, double most)
        : state_(std::move(state)), points_(points), known_(points.size(), most), most_(most) {}

    void append(Index slot) override { state_.serve(points_[slot]); }

    double most() override { return most_; }

    std::span<const double> ceilings(Index first, Index count) override {
        return std::span(known_).subspan(first, count);
    }

    void work_out(Indices slots, std::span<const double> /*enough*/, std::span<double> gains) override {
        for (Index i = 0; i < slots.size(); ++i) {
            gains[i] = known_[slots[i]] = state_.gain(points_[slots[i]]);
        }
    }

private:
    State state_;
    Indices points_;
    std::vector<double> known_;
    double most_;
};

}  // namespace seqdiv
