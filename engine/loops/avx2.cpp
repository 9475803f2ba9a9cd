// Lanes of eight floats. portable.cpp says what each step does.
#ifdef SEQDIV_X86

#include <immintrin.h>

#include "loops/body.h"

namespace seqdiv {
namespace {

struct Lanes {
    static constexpr std::size_t size = 8;
    __m256 values;

    static Lanes load(const float* x) { return {_mm256_loadu_ps(x)}; }

    static Lanes load_some(const float* x, std::size_t count) {
        const __m256i numbers = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
        return {
            _mm256_maskload_ps(x, _mm256_cmpgt_epi32(_mm256_set1_epi32(static_cast<int>(count)), numbers))};
    }

    static Lanes subtract(Lanes a, Lanes b) { return {_mm256_sub_ps(a.values, b.values)}; }

    static Lanes multiply_add(Lanes a, Lanes b, Lanes sum) {
        return {_mm256_fmadd_ps(a.values, b.values, sum.values)};
    }

    static void totals(Lanes a, Lanes b, Lanes c, Lanes d, double* out) {
        const __m256 sums =
            _mm256_hadd_ps(_mm256_hadd_ps(a.values, b.values), _mm256_hadd_ps(c.values, d.values));
        _mm256_storeu_pd(
            out, _mm256_cvtps_pd(_mm_add_ps(_mm256_castps256_ps128(sums), _mm256_extractf128_ps(sums, 1))));
    }

    static std::uint64_t above(const double* values, std::size_t count, double bar) {
        std::uint64_t bits = 0;
        std::size_t i = 0;
        for (; i + 4 <= count; i += 4) {
            const __m256d higher =
                _mm256_cmp_pd(_mm256_loadu_pd(values + i), _mm256_set1_pd(bar), _CMP_GT_OQ);
            bits |= static_cast<std::uint64_t>(_mm256_movemask_pd(higher)) << i;
        }
        for (; i < count; ++i) {
            bits |= static_cast<std::uint64_t>(values[i] > bar) << i;
        }
        return bits;
    }

    static std::int64_t count_bits(std::uint64_t word) { return _mm_popcnt_u64(word); }

    struct Integers {
        static constexpr std::size_t size = 16;
        __m256i sums;

        void add_products(const std::int8_t* x, const std::int16_t* y) {
            const __m256i codes = _mm256_cvtepi8_epi16(_mm_loadu_si128(reinterpret_cast<const __m128i*>(x)));
            const __m256i other = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(y));
            sums = _mm256_add_epi32(sums, _mm256_madd_epi16(codes, other));
        }

        [[nodiscard]] Lanes floats() const { return {_mm256_cvtepi32_ps(sums)}; }
    };
};

}  // namespace

const Loops avx2_loops = LoopBodies<Lanes>::named("avx2");

}  // namespace seqdiv

#endif
