// Sort by a falling key, with ties in rising order of the index.
#pragma once

#include "common.h"

namespace seqdiv {

// `keys[i]` is the finite key of index i. The sort is stable.
void sort_falling(std::span<Index> indices, std::span<const double> keys);

}  // namespace seqdiv
