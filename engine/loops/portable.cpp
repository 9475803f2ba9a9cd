// Lanes for any processor. The other files here have the same steps, and this one says what each does.
#include <array>
#include <bit>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

#include "loops/body.h"

namespace seqdiv {
namespace {

// GCC and Clang turn arithmetic on these types into the processor's own vector instructions, which they
// do not reliably do for loops over arrays. With other compilers, a register holds one number.
#ifdef __GNUC__
using FloatRegister = float __attribute__((vector_size(16)));
using DoubleRegister = double __attribute__((vector_size(16)));

FloatRegister gather(auto at, std::size_t first) {
    return FloatRegister{at(first), at(first + 1), at(first + 2), at(first + 3)};
}
#else
using FloatRegister = float;
using DoubleRegister = double;

FloatRegister gather(auto at, std::size_t first) {
    return at(first);
}
#endif

template <class Register, class Number>
Register read(const Number* x) {
    Register numbers;
    std::memcpy(&numbers, x, sizeof numbers);
    return numbers;
}

struct Lanes {
    static constexpr std::size_t size = 8;
    static constexpr bool aligns = false;  // whether it has `load_head`
    static constexpr std::size_t per_register = sizeof(FloatRegister) / sizeof(float);
    static constexpr std::size_t registers = size / per_register;
    FloatRegister values[registers];

    static Lanes load(const float* x) {
        Lanes lanes;
        for (std::size_t i = 0; i < registers; ++i) {
            lanes.values[i] = read<FloatRegister>(x + i * per_register);
        }
        return lanes;
    }

    // The first `count` floats, then zeros.
    static Lanes load_some(const float* x, std::size_t count) {
        Lanes lanes;
        for (std::size_t i = 0; i < registers; ++i) {
            lanes.values[i] = gather([=](std::size_t j) { return j < count ? x[j] : 0; }, i * per_register);
        }
        return lanes;
    }

    static Lanes subtract(Lanes a, Lanes b) {
        for (std::size_t i = 0; i < registers; ++i) {
            a.values[i] -= b.values[i];
        }
        return a;
    }

    static Lanes multiply_add(Lanes a, Lanes b, Lanes sum) {
        for (std::size_t i = 0; i < registers; ++i) {
            sum.values[i] += a.values[i] * b.values[i];
        }
        return sum;
    }

    // The sum of each one's lanes.
    static void totals(Lanes a, Lanes b, Lanes c, Lanes d, double* out) {
        const auto total = [](Lanes lanes) {
            for (std::size_t i = 0; i < registers / 2; ++i) {
                lanes.values[i] += lanes.values[i + registers / 2];
            }
            const auto half = std::bit_cast<std::array<float, size>>(lanes);
            return (half[0] + half[2]) + (half[1] + half[3]);
        };
        out[0] = total(a);
        out[1] = total(b);
        out[2] = total(c);
        out[3] = total(d);
    }

    struct Doubles {
        static constexpr std::size_t size = sizeof(DoubleRegister) / sizeof(double);  // 2 or 1
        DoubleRegister values;

        static Doubles load(const double* x) { return {read<DoubleRegister>(x)}; }
        static Doubles load_some(const double* x, std::size_t /*count*/) { return {DoubleRegister{*x}}; }

        static Doubles merit_bound(Doubles bonus, Doubles weight, Doubles gain, double any_gain_bonus) {
            const DoubleRegister zero{};
            return {bonus.values + weight.values * gain.values +
                    (gain.values > zero ? zero + any_gain_bonus : zero)};
        }

        [[nodiscard]] Doubles higher(Doubles other) const {
            return {other.values > values ? other.values : values};
        }

        [[nodiscard]] double highest() const { return at(0) > at(size - 1) ? at(0) : at(size - 1); }

        // A bit for each lane.
        [[nodiscard]] std::uint64_t above(double bar) const {
            return (at(0) > bar ? 1U : 0U) | (at(size - 1) > bar ? 1U : 0U) << (size - 1);
        }

        [[nodiscard]] double at(std::size_t lane) const {
            return std::bit_cast<std::array<double, size>>(values)[lane];
        }
    };

    static std::int64_t count_bits(std::uint64_t word) { return std::popcount(word); }

    // `round_to` writes the nearest whole numbers to the values times `scale`, which must fit a byte.
    // `Integers` sums the products of `size` such codes at a time. Vector types have no operator that narrows
    // or widens, so these two name the instructions where every processor of the kind has them.
#ifdef __SSE2__
    void round_to(float scale, std::int8_t* codes) const {
        const __m128i halves =
            _mm_packs_epi32(_mm_cvtps_epi32(values[0] * scale), _mm_cvtps_epi32(values[1] * scale));
        _mm_storel_epi64(reinterpret_cast<__m128i*>(codes), _mm_packs_epi16(halves, halves));
    }

    struct Integers {
        static constexpr std::size_t size = 16;
        __m128i sums;

        void add_products(const std::int8_t* x, const std::int16_t* y) {
            const auto codes = read<__m128i>(x);
            const __m128i signs = _mm_cmpgt_epi8(_mm_setzero_si128(), codes);
            const __m128i low = _mm_madd_epi16(_mm_unpacklo_epi8(codes, signs), read<__m128i>(y));
            const __m128i high = _mm_madd_epi16(_mm_unpackhi_epi8(codes, signs), read<__m128i>(y + 8));
            sums = _mm_add_epi32(sums, _mm_add_epi32(low, high));
        }

        [[nodiscard]] Lanes floats() const { return {{_mm_cvtepi32_ps(sums)}}; }
    };
#else
    void round_to(float scale, std::int8_t* codes) const {
        const auto lanes = std::bit_cast<std::array<float, size>>(*this);
        for (std::size_t i = 0; i < size; ++i) {
            codes[i] = static_cast<std::int8_t>(static_cast<std::int32_t>(lanes[i] * scale + 128.5F) - 128);
        }
    }

    struct Integers {
        static constexpr std::size_t size = code_block;
        std::int32_t sum;

        void add_products(const std::int8_t* x, const std::int16_t* y) {
            for (std::size_t i = 0; i < size; ++i) {
                sum += x[i] * y[i];
            }
        }

        [[nodiscard]] Lanes floats() const {
            const auto total = static_cast<float>(sum);
            return load_some(&total, 1);
        }
    };
#endif
};

}  // namespace

// The narrowest vector units have a maximum of floats, but none of whole numbers.
template <>
float LoopBodies<Lanes>::largest_magnitude(const float* x, std::size_t width) {
    const auto larger = [](auto a, auto b) { return a > b ? a : b; };
    const auto smaller = [](auto a, auto b) { return a < b ? a : b; };
    Lanes highest{}, lowest{};
    across(width, 0, [&](auto load) {
        const Lanes part = load(x);
        for (std::size_t i = 0; i < Lanes::registers; ++i) {
            highest.values[i] = larger(highest.values[i], part.values[i]);
            lowest.values[i] = smaller(lowest.values[i], part.values[i]);
        }
    });
    FloatRegister most{};
    for (std::size_t i = 0; i < Lanes::registers; ++i) {
        most = larger(most, larger(highest.values[i], -lowest.values[i]));
    }
    float largest = 0;
    for (const float lane : std::bit_cast<std::array<float, Lanes::per_register>>(most)) {
        largest = larger(largest, lane);
    }
    return largest;
}

const Loops portable_loops = LoopBodies<Lanes>::named("portable");

}  // namespace seqdiv
