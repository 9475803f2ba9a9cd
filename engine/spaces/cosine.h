// 1 - cos between vectors. A zero vector is at 0 from another and at 1 from the rest.
#pragma once

#include "spaces/space.h"
#include "spaces/vector_stats.h"

namespace seqdiv {

// Under this, 1 - cos in single precision would keep too few digits.
inline constexpr double nearly_parallel = 0.01;

class CosineSpace final : public Space {
public:
    CosineSpace(Grid<float> vectors, VectorStats found, double diameter);

    void distances(Index from, Indices to, std::span<double> out) const override;
    void ceilings(Index from, Indices to, std::span<double> out) const override;
    [[nodiscard]] std::unique_ptr<Gains> distance_sums(Indices points, Index steps) const override;
    [[nodiscard]] bool is_blank(Index point) const override { return scales_[point] == 0; }

    [[nodiscard]] Grid<float> vectors() const { return vectors_; }
    [[nodiscard]] Index blanks() const { return blanks_; }

    // 1 / the vector's length, or 0 for a zero vector.
    [[nodiscard]] double scale(Index point) const { return scales_[point]; }

    // The unit vector's parts along and across one axis. Embeddings share a direction, and with that as the
    // axis these two numbers bound a product closely: u.v >= along(u) * along(v) - across(u) * across(v).
    [[nodiscard]] double along(Index point) const { return along_[point]; }
    [[nodiscard]] double across(Index point) const { return across_[point]; }

private:
    [[nodiscard]] double close_distance(Index a, Index b) const;

    Grid<float> vectors_;
    std::vector<double> scales_;
    std::vector<double> along_;
    std::vector<double> across_;
    Index blanks_ = 0;
};

}  // namespace seqdiv
