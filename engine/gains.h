// What each candidate would gain after a growing prefix. Greedy steps need nothing else.
#pragma once

#include "common.h"

namespace seqdiv {

// Gains are asked for in blocks of at most this many, so that a virtual call costs little.
inline constexpr Index longest_block = 256;

// A slot is a position in the points that the gains were made for. Those points must outlive them.
class Gains {
public:
    virtual ~Gains() = default;

    // Add a slot's point to the prefix.
    virtual void append(Index slot) = 0;

    // No slot gains more than this.
    virtual double most() = 0;

    // Cheap upper bounds for `count` slots from `first` on. They hold until the next call.
    virtual std::span<const double> ceilings(Index first, Index count) = 0;

    // The gains of rising slots. A result up to `enough[i]` may be a mere upper bound.
    virtual void work_out(Indices slots, std::span<const double> enough, std::span<double> gains) = 0;

    // The gain of every point of the space, where those are kept. Else empty.
    [[nodiscard]] virtual std::span<const double> by_point() const { return {}; }

    double of(Index slot) {
        const double enough = 0;
        double gain = 0;
        work_out({&slot, 1}, {&enough, 1}, {&gain, 1});
        return gain;
    }
};

}  // namespace seqdiv
