// The effects of `sum` and `novelty`: the distances themselves.
#pragma once

#include "objectives/objective.h"

namespace seqdiv {

class DistanceEffects final : public Effects {
public:
    explicit DistanceEffects(const Space& space) : space_(space) {}

    void of(Indices path, Indices others, std::span<double> out) override {
        space_.distances(path.back(), others, out);
    }

private:
    const Space& space_;
};

}  // namespace seqdiv
