// Any objective within a window: an item gains what it would after the last few items alone.
#pragma once

#include "objectives/objective.h"

namespace seqdiv {

// What the distances in a window add up to under `sum`. With square roots, one near repeat costs more than
// several slight likenesses, which is how a reader of a feed sees it.
enum class WindowSum : std::uint8_t { square_roots, distances };

// `memory` is how many earlier items count. If it is none, this returns the objective itself.
std::unique_ptr<Objective> windowed(std::unique_ptr<Objective> objective, Index memory,
                                    WindowSum sum = WindowSum::square_roots);

// Turn the gains of `points` after no item into those after the points of `window`. `effects` must follow no
// earlier items, and `scratch` is as long as `points`.
void apply_window(const Objective& objective, Effects& effects, Indices window, Indices points,
                  std::span<double> gains, std::span<double> scratch);

}  // namespace seqdiv
