// Lanes of sixteen floats. portable.cpp says what each step does.
#ifdef SEQDIV_X86

#if defined(__GNUC__) && !defined(__clang__)
// GCC 12 warns of its own intrinsics, which leave unused lanes undefined on purpose.
#pragma GCC diagnostic ignored "-Wmaybe-uninitialized"
#pragma GCC diagnostic ignored "-Wuninitialized"
#endif

#include <immintrin.h>

#include "loops/body.h"

namespace seqdiv {
namespace {

struct Lanes {
    static constexpr std::size_t size = 16;
    static constexpr bool aligns = true;
    __m512 values;

    static Lanes load(const float* x) { return {_mm512_loadu_ps(x)}; }

    static Lanes load_some(const float* x, std::size_t count) {
        return {_mm512_maskz_loadu_ps(static_cast<__mmask16>((1U << count) - 1), x)};
    }

    // Zeros, then the first `count` floats.
    static Lanes load_head(const float* x, std::size_t count) {
        const __m512i lanes = _mm512_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
        const __m512i turned = _mm512_add_epi32(lanes, _mm512_set1_epi32(static_cast<int>(count)));
        return {_mm512_permutexvar_ps(turned, load_some(x, count).values)};
    }

    static Lanes subtract(Lanes a, Lanes b) { return {_mm512_sub_ps(a.values, b.values)}; }

    static Lanes multiply_add(Lanes a, Lanes b, Lanes sum) {
        return {_mm512_fmadd_ps(a.values, b.values, sum.values)};
    }

    // Adds the lanes that are 8 apart, then 4, 2 and 1. Those are the same pairs however the lanes are
    // turned.
    static void totals(Lanes a, Lanes b, Lanes c, Lanes d, double* out) {
        const auto halves = [](__m512 x, __m512 y) {
            return _mm512_add_ps(_mm512_shuffle_f32x4(x, y, 0x44), _mm512_shuffle_f32x4(x, y, 0xee));
        };
        const __m512 ab = halves(a.values, b.values);
        const __m512 cd = halves(c.values, d.values);
        __m512 sums = _mm512_add_ps(_mm512_shuffle_f32x4(ab, cd, 0x88), _mm512_shuffle_f32x4(ab, cd, 0xdd));
        sums = _mm512_add_ps(sums, _mm512_permute_ps(sums, 0x4e));
        sums = _mm512_add_ps(sums, _mm512_permute_ps(sums, 0xb1));
        _mm256_storeu_pd(out,
                         _mm256_cvtps_pd(_mm512_castps512_ps128(_mm512_maskz_compress_ps(0x1111, sums))));
    }

    void round_to(float scale, std::int8_t* codes) const {
        const __m512i whole = _mm512_cvtps_epi32(_mm512_mul_ps(values, _mm512_set1_ps(scale)));
        _mm_storeu_si128(reinterpret_cast<__m128i*>(codes), _mm512_cvtepi32_epi8(whole));
    }

    struct Doubles {
        static constexpr std::size_t size = 8;
        __m512d values;

        static Doubles load(const double* x) { return {_mm512_loadu_pd(x)}; }

        static Doubles load_some(const double* x, std::size_t count) {
            return {_mm512_maskz_loadu_pd(static_cast<__mmask8>((1U << count) - 1), x)};
        }

        static Doubles merit_bound(Doubles bonus, Doubles weight, Doubles gain, double any_gain_bonus) {
            const __mmask8 gains = _mm512_cmp_pd_mask(gain.values, _mm512_setzero_pd(), _CMP_GT_OQ);
            const __m512d merit = _mm512_add_pd(bonus.values, _mm512_mul_pd(weight.values, gain.values));
            return {_mm512_mask_add_pd(merit, gains, merit, _mm512_set1_pd(any_gain_bonus))};
        }

        [[nodiscard]] Doubles higher(Doubles other) const { return {_mm512_max_pd(values, other.values)}; }
        [[nodiscard]] double highest() const { return _mm512_reduce_max_pd(values); }

        [[nodiscard]] std::uint64_t above(double bar) const {
            return _mm512_cmp_pd_mask(values, _mm512_set1_pd(bar), _CMP_GT_OQ);
        }
    };

    static std::int64_t count_bits(std::uint64_t word) { return _mm_popcnt_u64(word); }

    struct Integers {
        static constexpr std::size_t size = 32;
        __m512i sums;

        void add_products(const std::int8_t* x, const std::int16_t* y) {
            const __m512i codes =
                _mm512_cvtepi8_epi16(_mm256_loadu_si256(reinterpret_cast<const __m256i*>(x)));
            sums = _mm512_add_epi32(sums, _mm512_madd_epi16(codes, _mm512_loadu_si512(y)));
        }

        [[nodiscard]] Lanes floats() const { return {_mm512_cvtepi32_ps(sums)}; }
    };
};

}  // namespace

const Loops avx512_loops = LoopBodies<Lanes>::named("avx512");

}  // namespace seqdiv

#endif
