// Distances that are looked up in a matrix.
#pragma once

#include "spaces/space.h"

namespace seqdiv {

// The distances of `space`, worked out once.
std::shared_ptr<const Space> tabulated(const Space& space);

}  // namespace seqdiv
