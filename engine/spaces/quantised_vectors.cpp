#include "spaces/quantised_vectors.h"

#include <cmath>

#include "loops/loops.h"

namespace seqdiv {
namespace {

constexpr double largest_code = 127;

}  // namespace

QuantisedVectors::QuantisedVectors(Index capacity, Index width)
    : width_((width + code_block - 1) / code_block * code_block),
      codes_(capacity, width_),
      target_(1, width_) {
    std::ranges::fill(target_[0], 0);
    steps_.reserve(capacity);
}

void QuantisedVectors::add(std::span<const float> vector, double scale) {
    const auto codes = codes_[size()];
    std::ranges::fill(codes.subspan(vector.size()), 0);
    steps_.push_back(loops.quantise(vector.data(), vector.size(), codes.data()) * scale);
}

void QuantisedVectors::set_target(std::span<const float> target) {
    float largest = 0;
    double total = 0;
    for (const float entry : target) {
        largest = std::max(largest, std::abs(entry));
        total += std::abs(entry);
    }
    // The target's codes are as fine as they can be while no sum of products overflows 32 bits.
    const auto width = static_cast<double>(width_);
    const double finest = std::min<double>(INT16_MAX, INT32_MAX / largest_code / width);
    target_step_ = largest / finest;
    const double scale = largest > 0 ? finest / largest : 0;
    std::ranges::transform(target, target_[0].begin(),
                           [scale](float entry) { return static_cast<std::int16_t>(entry * scale); });
    // Each entry of a row is off by half its step at most, and each of the target by a whole one.
    // The further 2% covers rounding in single precision.
    error_ = 1.02 * (total / 2 + target_step_ * largest_code * width);
}

void QuantisedVectors::most_after(double start, Index first, std::span<double> out) const {
    loops.code_dots(codes_[first].data(), width_, out.size(), target_[0].data(), out.data());
    const double target_step = target_step_;
    const double error = error_;
    for (Index i = 0; i < out.size(); ++i) {
        out[i] = start - steps_[first + i] * (out[i] * target_step - error);
    }
}

}  // namespace seqdiv
