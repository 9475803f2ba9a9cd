// Unit vectors in one byte an entry, which bound a product closely from a quarter of the memory.
#pragma once

#include "spaces/space.h"

namespace seqdiv {

class Sketch {
public:
    Sketch(Index slots, Index width);

    [[nodiscard]] bool has(Index slot) const { return steps_[slot] > 0; }

    // Keep `vector * scale` for a slot.
    void add(Index slot, std::span<const float> vector, double scale);

    // Set the vector that `lowest_products` multiplies by.
    void aim(std::span<const float> target);

    // For each slot, a lower bound on its product with the target.
    void lowest_products(Indices slots, std::span<double> out) const;

private:
    Index width_;
    Matrix<std::int8_t> codes_;
    std::vector<float> steps_;     // what 1 in a slot's codes stands for
    Matrix<std::int16_t> target_;  // one row
    double target_step_ = 0;
    double error_ = 0;  // of a product, in units of the slot's step
};

}  // namespace seqdiv
