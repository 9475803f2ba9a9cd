// Improve a path of members of a gain table by local moves.
//
// The one move takes a member out and puts in the best member at the best place. That covers replacing,
// inserting, pulling forward and pushing back. Prefix gains and suffix values price all of them at once:
// putting x in before position t is worth
//
//     value before t + reach before t * p[x] * (gain of x at t + the rest's value with x before it).
//
// Under a window, x changes the gains of the next few items only: each meets x, and loses its oldest item.
#pragma once

#include "search/gain_table.h"
#include "search/random.h"
#include "search/rule_checker.h"

namespace seqdiv {

using Path = std::vector<Index>;

class LocalSearch {
public:
    // Paths have `length` members, or fewer where firm rules allow no more.
    LocalSearch(const Task& task, GainTable& table, Index length);

    // Search from a path.
    void start_from(Path path);

    // Force some member into an early place of the best path, build on from there, and search again.
    void restart();

    // The moves priced so far, and as much again for the time that rules took.
    [[nodiscard]] Index effort() const;

    // The best path found. Where gains only fall and no rule needs them, it leaves out members that gain
    // nothing.
    Path best();

private:
    struct Move {
        Index place = none;
        Index member = none;
        double value = 0;
    };

    void descend(Path& path, Index out);
    Move best_insertion(Index out, double bar);
    bool price_insertions(Index t, double needed);
    void price_in_window(Index t);
    Move best_allowed(Index out);
    void build_on(Path& path, double cost_weight);
    Index best_next(Indices path, std::span<const double> weights);

    const Task& task_;
    GainTable& table_;
    Index length_;
    PrefixGains prefix_;
    std::unique_ptr<RuleChecker> checker_;  // null without rules
    Random random_;                         // the same restarts on every run
    Path best_;
    double record_ = -1;
    Index priced_ = 0;
    Index first_effort_ = 0;

    Path path_;
    Path rest_;                  // the path without the member that is taken out
    std::vector<Move> moves_;    // under rules, all that would raise the value
    std::vector<double> later_;  // for each member, the value of the rest after it
    Matrix<double>
        changed_gains_;           // under a window: those of each item of `rest_`, with each member before it
    std::vector<double> free_p_;  // each member's p, or 0 while it is in `rest_`
    std::vector<double> weights_;
};

}  // namespace seqdiv
