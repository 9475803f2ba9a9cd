// Sums of cosine distances to a growing set, at one product each.
//
// With S the sum of the set's t unit vectors, the sum of 1 - cos from a unit vector u is t - u.S.
// A zero vector counts as a unit vector along one further axis, which gives it the promised distances.
//
// An old result also bounds the new one. S has moved by some D since, and of u.D only the part across the
// space's axis is unknown: u.D >= along(u) * along(D) - across(u) * across(D).
// Where that rules out too little, vectors are quantised, and read in full only if they might win.
#pragma once

#include "spaces/cosine.h"

namespace seqdiv {

std::unique_ptr<Gains> cosine_sums(const CosineSpace& space, Indices points, Index steps);

}  // namespace seqdiv
