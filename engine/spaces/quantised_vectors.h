// Unit vectors in one byte an entry, which bound a product closely from a quarter of the memory.
#pragma once

#include "spaces/space.h"

namespace seqdiv {

class QuantisedVectors {
public:
    QuantisedVectors(Index capacity, Index width);

    [[nodiscard]] Index size() const { return steps_.size(); }

    // Keep `vector * scale` as the next row.
    void add(std::span<const float> vector, double scale);

    // Set the vector that `most_after` multiplies by.
    void set_target(std::span<const float> target);

    // For each row from `first` on, an upper bound on `start` minus its product with the target.
    void most_after(double start, Index first, std::span<double> out) const;

private:
    Index width_;
    Matrix<std::int8_t> codes_;
    std::vector<double> steps_;    // what 1 in a row's codes stands for
    Matrix<std::int16_t> target_;  // one row
    double target_step_ = 0;
    double error_ = 0;  // of a product, in units of the row's step
};

}  // namespace seqdiv
