// How alike the best hits of a list are in one space, and the features that follow from that.
#pragma once

#include <array>

#include "spaces/space.h"

namespace seqdiv {

// One feature of each hit.
using Column = std::vector<float>;

// In standard deviations from the column's mean.
Column standardised(Column column);

// What the scores say of each hit, to weigh it by as another's neighbour.
struct NeighbourWeights {
    Column by_score;  // from 0 for the lowest score to 1 for the highest
    Column by_rank;   // 1 / rank
};

// Similarity is 1 - distance. Centred similarity is the cosine after the list's mean vector is subtracted,
// which leaves out what all hits share, such as the query's topic.
class Similarities {
public:
    static constexpr Index pair_features = 3;

    // Appends the features of the hits at `points`, which are by falling score.
    Similarities(const Space& space, Indices points, const NeighbourWeights& weights,
                 std::vector<Column>& features);

    // The similarity of two hits: raw, standardised and centred. With `none`, it is that of an average pair.
    [[nodiscard]] std::array<double, pair_features> of_pair(Index a, Index b) const;

private:
    class Square;

    Square measure(const Space& space, Indices points);
    void centre(Square& similarities, Index hits);

    std::vector<double> raw_;  // the lower triangle of the matrix, without its diagonal
    double mean_ = 0;
    double deviation_ = 0;
    Column offsets_;  // centred similarity = (similarity - both offsets) * both scales
    Column scales_;
};

}  // namespace seqdiv
