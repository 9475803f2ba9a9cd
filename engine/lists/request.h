// What is asked of the engine: one request, for a batch of lists.
#pragma once

#include <optional>
#include <vector>

#include "objectives/objective.h"

namespace seqdiv {

struct RankerModel;
struct Task;
using Order = std::vector<Index>;
using Method = void (*)(const Task&, Order&);

struct Range {
    double low = 0;
    double high = 0;
};

// The linear map from scores to p.
struct Scale {
    Range p;
    std::optional<Range> scores;  // unset: each list's own
};

struct BestTauSettings {
    Index tau = 2;
    Index shortlist = none;
};

struct ExploreSettings {
    Index list_size = 1;
    double patience = 1;  // the Weibull scale of the reader's steps
    double alpha = 1;
    bool joins_lists = false;
};

struct Request {
    Method method = nullptr;
    MakeObjective objective = nullptr;
    Index k = none;
    Index memory = none;  // how many items before it an item is compared with: the window's length less one
    Scale scale;
    double diversity = 0.5;
    std::uint64_t seed = 0;
    bool optimises = false;              // the method maximises the objective, and `diversity` acts on p
    bool stochastic = false;             // its first two items stay as drawn
    bool sort_by_p = false;              // p may not rise with the score
    const RankerModel* model = nullptr;  // replaces p, and the overlap of `distinct`
    BestTauSettings best_tau;
    ExploreSettings explore;
};

// Scores in either precision.
struct Scores {
    std::span<const double> doubles;
    std::span<const float> floats;

    void copy(Index first, Index last, std::vector<double>& out) const {
        if (floats.empty()) {
            const auto part = doubles.subspan(first, last - first);
            out.assign(part.begin(), part.end());
        } else {
            const auto part = floats.subspan(first, last - first);
            out.assign(part.begin(), part.end());
        }
    }
};

// A row is free, seen, or pinned with its turn as its role, counted from 1. Where the order of the seen rows
// is known, their roles lie below `seen_role`, and are lower for those that were seen earlier.
inline constexpr std::int64_t free_role = 0;
inline constexpr std::int64_t seen_role = -1;

// Lists that lie end to end. A row is a position among them all.
struct Batch {
    const Items& items;
    Scores scores;
    Indices offsets;                           // list g is the rows from offsets[g] to offsets[g + 1]
    Indices members = {};                      // each row's item; if empty, its place in its list
    std::span<const std::int64_t> roles = {};  // empty if all rows are free
    std::span<const double> given = {};  // p from row offsets[0] on; if empty, the scale maps the scores
};

}  // namespace seqdiv
