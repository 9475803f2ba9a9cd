#include "spaces/cosine.h"

#include "loops/loops.h"
#include "spaces/cosine_sums.h"

namespace seqdiv {

CosineSpace::CosineSpace(Grid<float> vectors, VectorStats found, double diameter)
    : Space({.size = vectors.height,
             .diameter = diameter,
             .rounding = 1e-6,
             .cost = static_cast<double>(vectors.width)}),
      vectors_(vectors),
      scales_(std::move(found.squares)),
      along_(std::move(found.products)),
      across_(vectors.height) {
    loops.axis_components(scales_.data(), along_.data(), across_.data(), vectors.height, found.axis_scale);
    blanks_ = static_cast<Index>(std::ranges::count(scales_, 0.0));
    traits_.kernel_rank = vectors.width + (blanks_ > 0 ? 1 : 0);
}

void CosineSpace::distances(Index from, Indices to, std::span<double> out) const {
    const double own = scales_[from];
    if (own == 0) {
        std::ranges::transform(to, out.begin(), [this](Index point) { return is_blank(point) ? 0.0 : 1.0; });
        return;
    }
    loops.dots({vectors_.cells.data(), vectors_.width, to.data(), to.size()}, vectors_[from].data(),
               out.data());
    const std::span<const double> scales = scales_;
    const double most = diameter();
    bool some_are_close = false;
    for (Index i = 0; i < to.size(); ++i) {
        const double apart = 1 - out[i] * (own * scales[to[i]]);
        some_are_close |= apart < nearly_parallel;
        out[i] = apart < most ? apart : most;
    }
    for (Index i = 0; some_are_close && i < to.size(); ++i) {
        out[i] = out[i] < nearly_parallel ? close_distance(from, to[i]) : out[i];
    }
}

double CosineSpace::close_distance(Index a, Index b) const {
    if (a == b) {
        return 0;
    }
    const double apart =
        loops.squared_gap(vectors_[a].data(), scales_[a], vectors_[b].data(), scales_[b], vectors_.width) / 2;
    return apart > 1e-13 ? apart : 0;  // multiples of one vector, but for rounding
}

void CosineSpace::ceilings(Index from, Indices to, std::span<double> out) const {
    const double own_along = along_[from];
    const double own_across = across_[from];
    for (Index i = 0; i < to.size(); ++i) {
        out[i] = 1 + bound_margin - own_along * along_[to[i]] + own_across * across_[to[i]];
    }
}

std::unique_ptr<Gains> CosineSpace::distance_sums(Indices points, Index steps) const {
    constexpr Index few_points = 64;
    constexpr Index few_steps = 24;
    const bool pays = steps > few_steps || points.size() > few_points;
    return pays ? cosine_sums(*this, points, steps) : nullptr;
}

CosineItems cosine_items(Grid<float> vectors, double diameter) {
    CosineItems made;
    auto space = std::make_shared<CosineSpace>(vectors, vector_stats(vectors, made.items), diameter);
    made.unusual = space->blanks();
    made.items.space = std::move(space);
    return made;
}

}  // namespace seqdiv
