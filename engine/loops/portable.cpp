// Lanes in plain C++, which compilers turn into SSE2 or NEON. avx2.cpp and avx512.cpp have the same steps.
#include <bit>

#include "loops/body.h"

namespace seqdiv {
namespace {

struct Lanes {
    static constexpr std::size_t size = 8;
    static constexpr bool aligns = false;  // whether it has `load_head`
    float values[size];

    static Lanes load(const float* x) { return load_some(x, size); }

    // The first `count` floats, then zeros.
    static Lanes load_some(const float* x, std::size_t count) {
        Lanes lanes{};
        for (std::size_t i = 0; i < count; ++i) {
            lanes.values[i] = x[i];
        }
        return lanes;
    }

    static Lanes subtract(Lanes a, Lanes b) {
        for (std::size_t i = 0; i < size; ++i) {
            a.values[i] -= b.values[i];
        }
        return a;
    }

    static Lanes multiply_add(Lanes a, Lanes b, Lanes sum) {
        for (std::size_t i = 0; i < size; ++i) {
            sum.values[i] += a.values[i] * b.values[i];
        }
        return sum;
    }

    // The sum of each one's lanes.
    static void totals(Lanes a, Lanes b, Lanes c, Lanes d, double* out) {
        const auto total = [](const float* v) {
            return ((v[0] + v[4]) + (v[2] + v[6])) + ((v[1] + v[5]) + (v[3] + v[7]));
        };
        out[0] = total(a.values);
        out[1] = total(b.values);
        out[2] = total(c.values);
        out[3] = total(d.values);
    }

    // The nearest whole numbers to the values times `scale`, which must fit a byte.
    void round_to(float scale, std::int8_t* codes) const {
        for (std::size_t i = 0; i < size; ++i) {
            codes[i] = static_cast<std::int8_t>(static_cast<std::int32_t>(values[i] * scale + 128.5F) - 128);
        }
    }

    struct Doubles {
        static constexpr std::size_t size = 1;
        double value;

        static Doubles load(const double* x) { return {*x}; }
        static Doubles load_some(const double* x, std::size_t /*count*/) { return load(x); }

        static Doubles hope(Doubles bonus, Doubles weight, Doubles gain, double any_gain_bonus) {
            return {bonus.value + weight.value * gain.value + (gain.value > 0 ? any_gain_bonus : 0)};
        }

        [[nodiscard]] Doubles higher(Doubles other) const {
            return {other.value > value ? other.value : value};
        }
        [[nodiscard]] double highest() const { return value; }
        // A bit for each lane.
        [[nodiscard]] std::uint64_t above(double bar) const { return value > bar ? 1 : 0; }
    };

    static std::int64_t count_bits(std::uint64_t word) { return std::popcount(word); }

    // Sums of the products of `size` codes at a time.
    struct Integers {
        static constexpr std::size_t size = code_block;
        std::int32_t sum;

        void add_products(const std::int8_t* x, const std::int16_t* y) {
            for (std::size_t i = 0; i < size; ++i) {
                sum += x[i] * y[i];
            }
        }

        [[nodiscard]] Lanes floats() const { return {{static_cast<float>(sum)}}; }
    };
};

}  // namespace

const Loops portable_loops = LoopBodies<Lanes>::named("portable");

}  // namespace seqdiv
