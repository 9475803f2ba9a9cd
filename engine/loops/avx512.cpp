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
    __m512 values;

    static Lanes load(const float* x) { return {_mm512_loadu_ps(x)}; }

    static Lanes load_some(const float* x, std::size_t count) {
        return {_mm512_maskz_loadu_ps(static_cast<__mmask16>((1U << count) - 1), x)};
    }

    static Lanes subtract(Lanes a, Lanes b) { return {_mm512_sub_ps(a.values, b.values)}; }

    static Lanes multiply_add(Lanes a, Lanes b, Lanes sum) {
        return {_mm512_fmadd_ps(a.values, b.values, sum.values)};
    }

    [[nodiscard]] __m256 halved() const {
        return _mm256_add_ps(_mm512_castps512_ps256(values), _mm512_extractf32x8_ps(values, 1));
    }

    static void totals(Lanes a, Lanes b, Lanes c, Lanes d, double* out) {
        const __m256 first = _mm256_hadd_ps(a.halved(), b.halved());
        const __m256 all = _mm256_hadd_ps(first, _mm256_hadd_ps(c.halved(), d.halved()));
        const __m128 four = _mm_add_ps(_mm256_castps256_ps128(all), _mm256_extractf128_ps(all, 1));
        _mm256_storeu_pd(out, _mm256_cvtps_pd(four));
    }

    static std::uint64_t above(const double* values, std::size_t count, double bar) {
        std::uint64_t bits = 0;
        for (std::size_t i = 0; i < count; i += 8) {
            const auto used = static_cast<__mmask8>(count - i < 8 ? (1U << (count - i)) - 1 : 0xff);
            const __m512d some = _mm512_maskz_loadu_pd(used, values + i);
            bits |= std::uint64_t{_mm512_mask_cmp_pd_mask(used, some, _mm512_set1_pd(bar), _CMP_GT_OQ)} << i;
        }
        return bits;
    }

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
