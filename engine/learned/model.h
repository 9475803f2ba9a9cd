// A ranker that was fitted to labels. seqdiv.RankerModel checks it, and names each weight.
#pragma once

#include <vector>

namespace seqdiv {

// The descriptions of the items that features are made from.
struct Sources {
    bool distances = false;  // those of the vectors, categories or whatever else the items have beside text
    bool text = false;
};

// A logistic regression.
struct Regression {
    double share = 0;             // how far it replaces what `distinct` would use, from 0 to 1
    std::vector<double> weights;  // one for each feature, and then the intercept
};

struct RankerModel {
    Sources sources;
    Regression relevance;
    Regression overlap;  // its share is 0 if the labels had no subtopics
    // Weights for the entries of a hit's unit vector, less the list's mean. Empty without cosine vectors.
    std::vector<float> direction;
};

}  // namespace seqdiv
