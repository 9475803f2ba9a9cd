// Any objective within a window: an item gains what it would after the last few items alone.
#pragma once

#include "objectives/objective.h"

namespace seqdiv {

// `memory` is how many earlier items count. If it is none, this returns the objective itself.
//
// Under `sum`, each distance in the window is first made concave, so that one near repeat costs more than
// several slight likenesses. For 1 - cos between embeddings the term is the angle's sine, which is 1 from a
// right angle on. For other distances it is the square root.
std::unique_ptr<Objective> windowed(std::unique_ptr<Objective> objective, Index memory, const Space& space);

// The same with the distances as they are, for the baselines.
std::unique_ptr<Objective> windowed(std::unique_ptr<Objective> objective, Index memory);

// Turn the gains of `points` after no item into those after the points of `window`. `effects` must follow no
// earlier items, and `scratch` is as long as `points`.
void apply_window(const Objective& objective, Effects& effects, Indices window, Indices points,
                  std::span<double> gains, std::span<double> scratch);

}  // namespace seqdiv
