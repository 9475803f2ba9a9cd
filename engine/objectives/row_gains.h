// The gains of `sum` and `novelty` on a table of distances. They are kept for every point of the table, since
// taking in a whole row is faster than picking from it.
#pragma once

#include <array>

#include "objectives/objective.h"

namespace seqdiv {

class RowGains final : public Gains {
public:
    // Whether the space is a table that is not much wider than the list.
    static bool suit(const Space& space, Indices points) {
        return !points.empty() && space.traits().size <= 4 * points.size() &&
               !space.row(points.front()).empty();
    }

    RowGains(const Space& space, Indices points, Combine combine)
        : space_(space),
          points_(points),
          combine_(combine),
          most_(combine == Combine::add ? 0 : space.diameter()),
          gains_(space.traits().size, most_) {}

    void append(Index slot) override {
        loops.apply(combine_, gains_.data(), space_.row(points_[slot]).data(), gains_.data(), gains_.size());
        most_ += combine_ == Combine::add ? space_.diameter() : 0;
    }

    double most() override { return most_; }

    std::span<const double> ceilings(Index first, Index count) override {
        for (Index i = 0; i < count; ++i) {
            ceilings_[i] = gains_[points_[first + i]];
        }
        return {ceilings_.data(), count};
    }

    void work_out(Indices slots, std::span<const double> /*enough*/, std::span<double> gains) override {
        std::ranges::transform(slots, gains.begin(), [this](Index slot) { return gains_[points_[slot]]; });
    }

    [[nodiscard]] std::span<const double> by_point() const override { return gains_; }

private:
    const Space& space_;
    Indices points_;
    Combine combine_;
    double most_;
    std::vector<double> gains_;
    std::array<double, longest_block> ceilings_;
};

}  // namespace seqdiv
