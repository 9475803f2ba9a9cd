// Upper bounds on what a path can still gain. None of them needs the triangle inequality.
//
// Gains against the path itself are fixed numbers, so the odds order collects the most of them. Where gains
// only fall, that is the whole bound. Under `sum` the further items also gain from each other: at most
// caps[j] for j of them, and the highest p left make a long visit most likely.
#pragma once

#include "search/gain_table.h"

namespace seqdiv {

// `used` marks the members on the path, and must outlive the bounds.
class Bounds {
public:
    Bounds(const Task& task, GainTable& table, std::span<const std::uint8_t> used);

    // The most that `picks` unused members are worth, if their gains are now `gains`, raised under `sum` by
    // `extra`.
    double further(std::span<const double> gains, double extra, Index picks);

    // Under `sum`, the most that `picks` of them add to a path of `length` members whose distances sum to
    // `had`.
    [[nodiscard]] double by_caps(Index picks, Index length, double had) const;

private:
    double by_fixed_gains(std::span<const double> gains, double extra, Index picks);

    std::span<const double> p_;
    std::span<const std::uint8_t> used_;
    bool gains_rise_;
    std::vector<double> odds_;
    std::vector<double> caps_;
    std::vector<double> keys_;
    std::vector<Index> members_;
};

}  // namespace seqdiv
