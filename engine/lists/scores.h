// From scores to the chance p of reading on, and the signs that scores are not what they seem.
#pragma once

#include "lists/request.h"

namespace seqdiv {

// A score of minus infinity gets 0 and takes no part in scaling.
void map_scores(std::span<const double> scores, const Scale& scale, std::span<double> p);

// Stretch the log-odds below the first one's by (1 - diversity) / diversity.
void stretch(std::span<double> p, double diversity);

struct Findings {
    Index invalid = none;          // the first row that is NaN or plus infinity
    double stand_ins = -infinity;  // scores up to this one stand in for a mask
    Index lone = none;             // a row whose score squeezes the others into a sliver of the range
    bool rising = false;           // five or more scores that rise and never fall
};

Findings inspect_scores(std::span<const double> scores);

}  // namespace seqdiv
