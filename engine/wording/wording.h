// What the wording of two passages says about their overlap, which corrects what their distance says.
#pragma once

#include "wording/passages.h"

namespace seqdiv {

// It serves one list on one thread, and remembers the words of the passages that it has read.
class Wording {
public:
    explicit Wording(const Passages& passages) : passages_(passages) {}

    // How far `later` repeats `earlier`, from 0 to 1, given the overlap that some measure of likeness gave.
    double corrected(Index earlier, Index later, double overlap);

private:
    const Passages& passages_;
};

}  // namespace seqdiv
