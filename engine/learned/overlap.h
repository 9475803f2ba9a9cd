// `distinct`, with a fitted ranker's overlap mixed in.
#pragma once

#include "learned/features.h"

namespace seqdiv {

std::unique_ptr<Objective> learned_objective(const RankerModel& model, const Pool& pool,
                                             ListFeatures features);

}  // namespace seqdiv
