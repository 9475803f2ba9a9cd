// The one pass over a set of vectors, which finds their lengths, their shared direction and their copies.
#pragma once

#include "spaces/space.h"

namespace seqdiv {

struct VectorStats {
    std::vector<double> squares;   // each vector's product with itself
    std::vector<double> products;  // and with the axis
    double axis_scale = 0;         // 1 / the axis's length
};

// Also fills in the points of `items`.
VectorStats vector_stats(Grid<float> vectors, Items& items);

}  // namespace seqdiv
