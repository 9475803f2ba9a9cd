// Lanes of eight floats. portable.cpp says what each step does.
#ifdef SEQDIV_X86

#include <immintrin.h>

#include "loops/body.h"

namespace seqdiv {
namespace {

struct Lanes {
    static constexpr std::size_t size = 8;
    static constexpr bool aligns = false;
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

    void round_to(float scale, std::int8_t* codes) const {
        const __m256i whole = _mm256_cvtps_epi32(_mm256_mul_ps(values, _mm256_set1_ps(scale)));
        const __m128i halves =
            _mm_packs_epi32(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1));
        _mm_storel_epi64(reinterpret_cast<__m128i*>(codes), _mm_packs_epi16(halves, halves));
    }

    struct Doubles {
        static constexpr std::size_t size = 4;
        __m256d values;

        static Doubles load(const double* x) { return {_mm256_loadu_pd(x)}; }

        static Doubles load_some(const double* x, std::size_t count) {
            const __m256i wanted = _mm256_set1_epi64x(static_cast<std::int64_t>(count));
            return {_mm256_maskload_pd(x, _mm256_cmpgt_epi64(wanted, _mm256_setr_epi64x(0, 1, 2, 3)))};
        }

        static Doubles merit_bound(Doubles bonus, Doubles weight, Doubles gain, double any_gain_bonus) {
            const __m256d gains = _mm256_cmp_pd(gain.values, _mm256_setzero_pd(), _CMP_GT_OQ);
            const __m256d merit = _mm256_add_pd(bonus.values, _mm256_mul_pd(weight.values, gain.values));
            return {_mm256_add_pd(merit, _mm256_and_pd(gains, _mm256_set1_pd(any_gain_bonus)))};
        }

        [[nodiscard]] Doubles higher(Doubles other) const { return {_mm256_max_pd(values, other.values)}; }

        [[nodiscard]] double highest() const {
            const __m128d two = _mm_max_pd(_mm256_castpd256_pd128(values), _mm256_extractf128_pd(values, 1));
            return _mm_cvtsd_f64(_mm_max_sd(two, _mm_unpackhi_pd(two, two)));
        }

        [[nodiscard]] std::uint64_t above(double bar) const {
            return static_cast<std::uint64_t>(
                _mm256_movemask_pd(_mm256_cmp_pd(values, _mm256_set1_pd(bar), _CMP_GT_OQ)));
        }
    };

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
