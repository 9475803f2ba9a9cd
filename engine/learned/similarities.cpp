// The matrices are symmetric, so each loop goes through them a row at a time and updates all hits at once,
// which compilers turn into vector instructions.
#include "learned/similarities.h"

#include <cmath>

#include "loops/loops.h"

namespace seqdiv {
namespace {

// Added to a standard deviation or a squared length, so that rounding is not blown up where hits are alike.
constexpr float least_spread = 1e-3F;
// So much of a neighbour is imagined for each hit, so that one without any has finite features.
constexpr float imagined_neighbour = 0.05F;

Index pairs_before(Index hit) {
    return hit * (hit - 1) / 2;
}

template <class Function>
Column each(Column column, Function function) {
    std::ranges::transform(column, column.begin(), function);
    return column;
}

double total(const Column& column) {
    return std::accumulate(column.begin(), column.end(), 0.0);
}

// The mean of the first `count` columns, or 0 without any.
Column mean_of(std::span<const Column> columns, Index count, Index hits) {
    Column means(hits);
    count = std::min(count, columns.size());
    for (const Column& column : columns.first(count)) {
        for (Index i = 0; i < hits; ++i) {
            means[i] += column[i] / static_cast<float>(count);
        }
    }
    return means;
}

}  // namespace

Column standardised(Column column) {
    const auto count = static_cast<double>(column.size());
    const double mean = total(column) / count;
    double squares = 0;
    for (const float value : column) {
        squares += (value - mean) * (value - mean);
    }
    const double scale = 1 / (std::sqrt(squares / count) + least_spread);
    return each(std::move(column), [=](float value) { return static_cast<float>((value - mean) * scale); });
}

// A symmetric matrix with a row for each hit, and 0 on the diagonal.
class Similarities::Square {
public:
    explicit Square(Index size) : size_(size), cells_(size * size) {}

    std::span<float> operator[](Index row) { return std::span(cells_).subspan(row * size_, size_); }
    std::span<float> cells() { return cells_; }

    // For each hit, the weighted sum of its entries for the others.
    [[nodiscard]] Column sums(const Column& weights) const {
        Column found(size_);
        for (Index other = 0; other < size_; ++other) {
            const float weight = weights[other];
            for (Index i = 0; i < size_; ++i) {
                found[i] += weight * cells_[other * size_ + i];
            }
        }
        return found;
    }

    [[nodiscard]] Column means(const Column& weights) const {
        Column found = sums(weights);
        const auto all = static_cast<float>(total(weights));
        for (Index i = 0; i < size_; ++i) {
            found[i] /= all - weights[i] + least_spread;
        }
        return found;
    }

    // Each hit's highest entry for another, its second highest, and so on, up to `count` columns.
    [[nodiscard]] std::vector<Column> highest(Index count) const {
        constexpr float lowest = std::numeric_limits<float>::lowest();
        std::vector<Column> found(std::min(count, size_ - 1), Column(size_, lowest));
        Column passed_down(size_);
        for (Index other = 0; other < size_; ++other) {
            std::copy_n(&cells_[other * size_], size_, passed_down.begin());
            passed_down[other] = lowest;
            for (Column& kept : found) {
                for (Index i = 0; i < size_; ++i) {
                    const float old = kept[i];
                    const float offered = passed_down[i];
                    kept[i] = old > offered ? old : offered;
                    passed_down[i] = old < offered ? old : offered;
                }
            }
        }
        return found;
    }

    // Each hit's highest entry for an earlier one, and at least 0.
    [[nodiscard]] Column highest_before() const {
        Column found(size_);
        for (Index earlier = 0; earlier < size_; ++earlier) {
            for (Index i = earlier + 1; i < size_; ++i) {
                const float offered = cells_[earlier * size_ + i];
                found[i] = found[i] > offered ? found[i] : offered;
            }
        }
        return found;
    }

private:
    Index size_;
    std::vector<float> cells_;
};

Similarities::Similarities(const Space& space, Indices points, const NeighbourWeights& weights,
                           std::vector<Column>& features) {
    const Index hits = points.size();
    const Column equal(hits, 1);
    Square square = measure(space, points);

    const Column to_all = square.means(equal);
    const std::vector<Column> nearest = square.highest(8);
    Column to_top(square[0].begin(), square[0].end());
    to_top[0] = nearest.empty() ? 0 : nearest[0][0];
    features.push_back(to_all);
    features.push_back(standardised(to_all));
    features.push_back(standardised(square.means(weights.by_score)));
    features.push_back(standardised(square.means(weights.by_rank)));
    features.push_back(std::move(to_top));
    features.push_back(mean_of(nearest, 1, hits));
    features.push_back(standardised(mean_of(nearest, 3, hits)));
    features.push_back(standardised(mean_of(nearest, 8, hits)));

    centre(square, hits);
    features.push_back(standardised(square.means(weights.by_score)));
    features.push_back(standardised(mean_of(square.highest(3), 3, hits)));
    features.push_back(square.highest_before());

    // The square of a positive centred similarity says how far two hits are in one cluster.
    for (float& cell : square.cells()) {
        cell *= cell > 0 ? cell : 0;
    }
    const Column sizes = each(square.sums(equal), [](float sum) { return sum + imagined_neighbour; });
    Column cluster_scores = square.sums(standardised(weights.by_score));
    std::ranges::transform(cluster_scores, sizes, cluster_scores.begin(), std::divides());
    features.push_back(each(sizes, [](float size) { return std::log(size); }));
    features.push_back(standardised(square.means(weights.by_score)));
    features.push_back(std::move(cluster_scores));
}

Similarities::Square Similarities::measure(const Space& space, Indices points) {
    const Index hits = points.size();
    raw_.resize(pairs_before(hits));
    for (Index a = 1; a < hits; ++a) {
        space.distances(points[a], points.first(a), std::span(raw_).subspan(pairs_before(a), a));
    }
    // Lengths and given distances have no scale of their own, so the largest counts as 1.
    const DistanceKind kind = space.traits().kind;
    const bool has_scale = kind != DistanceKind::length && kind != DistanceKind::unknown;
    const double largest = has_scale || raw_.empty() ? 1 : std::ranges::max(raw_);
    const double scale = largest > 1e-300 ? 1 / largest : 0;
    Square square(hits);
    double sum = 0;
    auto next = raw_.begin();
    for (Index a = 1; a < hits; ++a) {
        for (Index b = 0; b < a; ++b, ++next) {
            *next = 1 - *next * scale;
            square[a][b] = square[b][a] = static_cast<float>(*next);
            sum += *next;
        }
    }
    const auto pairs = static_cast<double>(std::max<Index>(raw_.size(), 1));
    mean_ = sum / pairs;
    const double mean_square = loops.inner_product(raw_.data(), raw_.data(), raw_.size()) / pairs;
    deviation_ = std::sqrt(std::max(mean_square - mean_ * mean_, 0.0));
    return square;
}

// With m as the mean of the unit vectors, (a - m).(b - m) is a.b - a.m - b.m + m.m.
void Similarities::centre(Square& similarities, Index hits) {
    const auto count = static_cast<float>(hits);
    const Column to_mean =
        each(similarities.sums(Column(hits, 1)), [=](float sum) { return (sum + 1) / count; });
    const auto mean_square = static_cast<float>(total(to_mean) / count);
    offsets_ = each(to_mean, [=](float product) { return product - mean_square / 2; });
    scales_ =
        each(offsets_, [](float offset) { return 1 / std::sqrt(std::max(1 - 2 * offset, least_spread)); });
    for (Index a = 0; a < hits; ++a) {
        const std::span<float> row = similarities[a];
        const float offset = offsets_[a];
        const float scale = scales_[a];
        for (Index b = 0; b < hits; ++b) {
            row[b] = (row[b] - (offset + offsets_[b])) * (scale * scales_[b]);
        }
        row[a] = 0;
    }
}

std::array<double, Similarities::pair_features> Similarities::of_pair(Index a, Index b) const {
    if (a == none || b == none) {
        return {mean_, 0, 0};
    }
    const double raw = a == b ? 1 : raw_[pairs_before(std::max(a, b)) + std::min(a, b)];
    const double centred = (raw - (offsets_[a] + offsets_[b])) * (scales_[a] * scales_[b]);
    return {raw, (raw - mean_) / (deviation_ + least_spread), centred};
}

}  // namespace seqdiv
