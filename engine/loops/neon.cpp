// Lanes of eight floats in two NEON registers, for ARM64. portable.cpp says what each step does.
#include "loops/body.h"

#ifdef SEQDIV_ARM64

#include <arm_neon.h>

#include <bit>

namespace seqdiv {
namespace {

// Up to four floats, then zeros. NEON has no masked load.
float32x4_t load_first(const float* x, std::size_t count) {
    if (count >= 4) {
        return vld1q_f32(x);
    }
    float32x4_t lanes = vld1q_lane_f32(x, vdupq_n_f32(0), 0);
    if (count > 1) {
        lanes = vld1q_lane_f32(x + 1, lanes, 1);
    }
    if (count > 2) {
        lanes = vld1q_lane_f32(x + 2, lanes, 2);
    }
    return lanes;
}

// Two registers a row give `in_fours` eight running sums, so that no multiplication waits for the one before.
struct Lanes {
    static constexpr std::size_t size = 8;
    static constexpr bool aligns = false;
    float32x4_t low;
    float32x4_t high;

    static Lanes load(const float* x) { return {vld1q_f32(x), vld1q_f32(x + 4)}; }

    static Lanes load_some(const float* x, std::size_t count) {
        return {load_first(x, count), count > 4 ? load_first(x + 4, count - 4) : vdupq_n_f32(0)};
    }

    static Lanes subtract(Lanes a, Lanes b) { return {vsubq_f32(a.low, b.low), vsubq_f32(a.high, b.high)}; }

    static Lanes multiply_add(Lanes a, Lanes b, Lanes sum) {
        return {vfmaq_f32(sum.low, a.low, b.low), vfmaq_f32(sum.high, a.high, b.high)};
    }

    // It adds in the order of avx2.cpp, so that the two give the same sums to the last bit.
    static void totals(Lanes a, Lanes b, Lanes c, Lanes d, double* out) {
        const float32x4_t lows = vpaddq_f32(vpaddq_f32(a.low, b.low), vpaddq_f32(c.low, d.low));
        const float32x4_t highs = vpaddq_f32(vpaddq_f32(a.high, b.high), vpaddq_f32(c.high, d.high));
        const float32x4_t sums = vaddq_f32(lows, highs);
        vst1q_f64(out, vcvt_f64_f32(vget_low_f32(sums)));
        vst1q_f64(out + 2, vcvt_high_f64_f32(sums));
    }

    void round_to(float scale, std::int8_t* codes) const {
        const auto whole = [scale](float32x4_t x) {
            return vmovn_s32(vcvtnq_s32_f32(vmulq_n_f32(x, scale)));
        };
        vst1_s8(codes, vmovn_s16(vcombine_s16(whole(low), whole(high))));
    }

    struct Doubles {
        static constexpr std::size_t size = 2;
        float64x2_t values;

        static Doubles load(const double* x) { return {vld1q_f64(x)}; }

        static Doubles load_some(const double* x, std::size_t /*count*/) {
            return {vld1q_lane_f64(x, vdupq_n_f64(0), 0)};
        }

        static Doubles merit_bound(Doubles bonus, Doubles weight, Doubles gain, double any_gain_bonus) {
            const float64x2_t merit = vaddq_f64(bonus.values, vmulq_f64(weight.values, gain.values));
            return {vbslq_f64(vcgtzq_f64(gain.values), vaddq_f64(merit, vdupq_n_f64(any_gain_bonus)), merit)};
        }

        [[nodiscard]] Doubles higher(Doubles other) const { return {vmaxnmq_f64(values, other.values)}; }
        [[nodiscard]] double highest() const { return vmaxnmvq_f64(values); }

        [[nodiscard]] std::uint64_t above(double bar) const {
            const uint64x2_t is_above = vcgtq_f64(values, vdupq_n_f64(bar));
            return (vgetq_lane_u64(is_above, 0) & 1U) | (vgetq_lane_u64(is_above, 1) & 2U);
        }
    };

    static std::int64_t count_bits(std::uint64_t word) { return std::popcount(word); }

    struct Integers {
        static constexpr std::size_t size = 16;
        int32x4_t low;
        int32x4_t high;

        void add_products(const std::int8_t* x, const std::int16_t* y) {
            const auto add = [](int32x4_t sums, int16x8_t a, int16x8_t b) {
                return vmlal_high_s16(vmlal_s16(sums, vget_low_s16(a), vget_low_s16(b)), a, b);
            };
            const int8x16_t codes = vld1q_s8(x);
            low = add(low, vmovl_s8(vget_low_s8(codes)), vld1q_s16(y));
            high = add(high, vmovl_high_s8(codes), vld1q_s16(y + 8));
        }

        [[nodiscard]] Lanes floats() const { return {vcvtq_f32_s32(low), vcvtq_f32_s32(high)}; }
    };
};

}  // namespace

const Loops neon_loops = LoopBodies<Lanes>::named("neon");

}  // namespace seqdiv

#endif
