// Points and the distances between them. Methods know items through this interface alone.
#pragma once

#include <algorithm>
#include <memory>
#include <numeric>
#include <optional>
#include <vector>

#include "common.h"
#include "gains.h"

namespace seqdiv {

// What a distance measures, which tells `distinct` how near two points must be to say the same.
enum class DistanceKind : std::uint8_t { cosine, trigrams, bits, length, unknown };

// A space never changes, so threads may share it.
class Space {
public:
    struct Traits {
        Index size = 0;             // the number of points
        double diameter = 0;        // no distance is larger
        double rounding = 1e-12;    // a bound on the relative rounding error of sums of distances
        double cost = 0;            // about the multiplications in one distance
        Index kernel_rank = none;   // a bound on the rank of the matrix 1 - d
        bool negative_type = true;  // whether x'Dx is concave where the entries of x have a fixed sum
        DistanceKind kind = DistanceKind::cosine;  // also for other shares, such as Jaccard's
    };

    explicit Space(Traits given) : traits_(given) {}
    virtual ~Space() = default;

    [[nodiscard]] const Traits& traits() const { return traits_; }
    [[nodiscard]] double diameter() const { return traits_.diameter; }

    // The distance from one point to each of others. It is the same to the last bit either way round.
    virtual void distances(Index from, Indices to, std::span<double> out) const = 0;

    // No less than `distances`, and much cheaper.
    virtual void ceilings(Index /*from*/, Indices to, std::span<double> out) const {
        std::fill_n(out.begin(), to.size(), diameter());
    }

    // Sums of distances to a prefix of up to `steps` points, where the space knows a short cut. Else null.
    [[nodiscard]] virtual std::unique_ptr<Gains> distance_sums(Indices /*points*/, Index /*steps*/) const {
        return nullptr;
    }

    // The distance from a point to every point, where those are stored. Else empty.
    [[nodiscard]] virtual std::span<const double> row(Index /*point*/) const { return {}; }

    // Whether the point says nothing about its item, as a zero vector or an empty text does.
    [[nodiscard]] virtual bool is_blank(Index /*point*/) const { return false; }

    [[nodiscard]] double distance(Index a, Index b) const {
        double apart = 0;
        distances(a, {&b, 1}, {&apart, 1});
        return apart;
    }

protected:
    Traits traits_;
};

// What `coverage` counts: the categories or aspects that each point serves.
struct Topics {
    Indices starts;                   // point a has the entries from starts[a] to starts[a + 1]
    Indices labels;                   // each entry's topic, rising within a point
    std::span<const double> chances;  // each entry's chance of serving it; empty if all are 1
    std::span<const double> weights;  // each topic's worth; empty if all are 1
    Index count = 0;

    [[nodiscard]] Indices of(Index point) const {
        return labels.subspan(starts[point], starts[point + 1] - starts[point]);
    }
};

class Passages;

// Items with the same categories, or the same vector, share a point. The arrays behind them are borrowed.
struct Items {
    std::shared_ptr<const Space> space;
    std::vector<Index> points;
    bool share_points = false;
    std::optional<Topics> topics = std::nullopt;
    std::shared_ptr<const Passages> passages = nullptr;  // the text of each point, if the items have text
};

// The points of items that share none.
inline std::vector<Index> first_numbers(Index count) {
    std::vector<Index> numbers(count);
    std::iota(numbers.begin(), numbers.end(), 0);
    return numbers;
}

// Consecutive rows of `width` numbers.
template <class Number>
struct Grid {
    std::span<const Number> cells;
    Index height = 0;
    Index width = 0;

    [[nodiscard]] std::span<const Number> operator[](Index row) const {
        return cells.subspan(row * width, width);
    }
};

struct CosineItems {
    Items items;
    Index unusual = 0;  // vectors that are zero, extreme or not finite, all of which count as zero
};

// `diameter` is 2, or 1 if no entry is negative.
CosineItems cosine_items(Grid<float> vectors, double diameter);
// `unit` is the length that 1 in the vectors stands for.
Items euclidean_items(Grid<float> vectors, double unit, double diameter);
// `bits` is how many bits of a row are in use.
Items hamming_items(Grid<std::uint8_t> rows, Index bits);
Items jaccard_items(const Topics& sets, Indices points);
Items table_items(Grid<double> table, double diameter);
// The weights add up to 1.
Items mixed_items(std::span<const Items> parts, std::span<const double> weights);
// Items of which nothing is known: all at one point.
Items bare_items(Index count);

}  // namespace seqdiv
