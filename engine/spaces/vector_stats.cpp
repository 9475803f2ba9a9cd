#include "spaces/vector_stats.h"

#include <cmath>
#include <numbers>

#include "loops/loops.h"
#include "spaces/copies.h"

namespace seqdiv {
namespace {

// A shorter list needs no bounds, and so no direction.
constexpr Index rows_a_sample = 24;

// About the vectors' mean direction. Any axis gives right bounds; a good one gives close ones.
std::vector<float> choose_axis(Grid<float> vectors) {
    std::vector<float> axis(vectors.width);
    std::uint32_t noise = 0;  // so that sparse vectors get products of their own too
    for (float& entry : axis) {
        noise += 0x9E3779B9;
        entry = static_cast<float>(static_cast<std::int32_t>(noise)) * 4e-12F;
    }
    const Index samples = std::min<Index>(32, vectors.height / rows_a_sample);
    for (Index sample = 0; sample < samples; ++sample) {
        const auto vector = vectors[sample * (vectors.height / samples)];
        const Index only = 0;
        double square = 0;
        loops.dots({vector.data(), vectors.width, &only, 1}, vector.data(), &square);
        if (square > shortest_square && square < longest_square) {
            const auto scale = static_cast<float>(1 / std::sqrt(square));
            for (Index j = 0; j < axis.size(); ++j) {
                axis[j] += vector[j] * scale;
            }
        }
    }
    return axis;
}

}  // namespace

VectorStats vector_stats(Grid<float> vectors, Items& items) {
    if (vectors.height == 0) {
        return {};
    }
    const bool is_short = vectors.height < rows_a_sample;
    const std::vector<float> chosen = is_short ? std::vector<float>() : choose_axis(vectors);
    const std::span<const float> axis = is_short ? vectors[0] : chosen;  // any serves to tell copies apart
    const double axis_square = is_short ? 0 : loops.squared_gap(axis.data(), 1, axis.data(), 0, axis.size());
    VectorStats found{.squares = std::vector<double>(vectors.height),
                      .products = std::vector<double>(vectors.height),
                      .axis_scale = axis_square > 1e-6 ? 1 / std::sqrt(axis_square) : 0};
    loops.squares_and_dots(vectors.cells.data(), vectors.width, vectors.height, axis.data(),
                           found.squares.data(), found.products.data());
    const auto hash = [&](Index i) {
        return std::bit_cast<std::uint64_t>(found.squares[i] + std::numbers::pi * found.products[i]);
    };
    const auto same = [&](Index i, Index j) {
        return found.products[i] == found.products[j] && std::ranges::equal(vectors[i], vectors[j]);
    };
    share_copies(items, vectors.height, hash, same);
    return found;
}

}  // namespace seqdiv
