// What a fitted ranker knows of a list. The same code serves the fit and the ranking.
#pragma once

#include "learned/model.h"
#include "learned/similarities.h"
#include "objectives/objective.h"

namespace seqdiv {

// The work grows with the square of the hits that have features, so only the best by score get any.
inline constexpr Index most_hits = 200;

// A hit is a place among those rows.
class ListFeatures {
public:
    ListFeatures(const Pool& pool, Sources sources);

    // The unmasked rows that have features, by falling score.
    [[nodiscard]] Indices rows() const { return rows_; }
    [[nodiscard]] Indices points() const { return points_; }

    // The first is the log-odds that the score has without a model.
    [[nodiscard]] std::span<const Column> of_hits() const { return columns_; }

    // One for each of the sources, which give the features of pairs.
    [[nodiscard]] std::span<const Similarities> similarities() const { return similarities_; }

private:
    NeighbourWeights add_score_features(std::span<const double> scores);
    void add_text_features(const Passages& passages, const NeighbourWeights& weights);

    std::vector<Index> rows_;
    std::vector<Index> points_;
    std::vector<Column> columns_;
    std::vector<Similarities> similarities_;
};

}  // namespace seqdiv
