// Every loop that gains from vector instructions. body.h is compiled once for each kind of processor.
#pragma once

#include <cstddef>
#include <cstdint>

// Every such processor has NEON. SEQDIV_X86 comes from CMakeLists.txt, with the flags for wider instructions.
#if defined(__aarch64__) || defined(_M_ARM64)
#define SEQDIV_ARM64
#endif

namespace seqdiv {

// Multiplying takes no gain below this, unless the gain or the effect is itself lower.
inline constexpr double least_gain = 0.01;

// How placing an item changes another's gain, given the effect of the one on the other.
enum class Combine : std::uint8_t { add, least, multiply };

// The rows `which[0..count)` of a matrix with `width` columns.
template <class Number>
struct Rows {
    const Number* cells;
    std::size_t width;
    const std::size_t* which;
    std::size_t count;
};

// A bound on each merit: bonus + weight * gain, plus `any_gain_bonus` for any gain above 0.
struct UpperBounds {
    const double* bonuses;
    const double* weights;
    const double* gains;
    double any_gain_bonus;
    std::size_t count;
};

// One position of a path, before which each of `count` members might be put. See local_search.h.
struct Insertion {
    Combine combine;
    double p;     // of the item at that position
    double gain;  // of the item at that position
    const double* effects;
    const double* free_p;
    const double* gains;
    double worth;  // of a gain at that position: 0 or 1
    std::size_t count;
};

// The product of two vectors is the same to the last bit whichever is the row, and wherever that row stands.
struct Loops {
    const char* name;
    void (*dots)(Rows<float> rows, const float* y, double* out);
    void (*squared_distances)(Rows<float> rows, const float* y, double* out);
    // Each of `count` consecutive rows' products with itself and with `axis`.
    void (*squares_and_dots)(const float* cells, std::size_t width, std::size_t count, const float* axis,
                             double* squares, double* dots);
    // Turns those into 1 / length and the unit vector's parts along and across the axis. See cosine.h.
    void (*axis_components)(double* squares, double* dots, double* across, std::size_t count,
                            double axis_scale);
    // The squared distance between x * x_scale and y * y_scale, in double precision.
    double (*squared_gap)(const float* x, double x_scale, const float* y, double y_scale, std::size_t width);
    double (*inner_product)(const double* x, const double* y, std::size_t count);
    // Adds x * scale to `total`, and writes the result to `rounded` too.
    void (*accumulate)(const float* x, double scale, std::size_t width, double* total, float* rounded);
    // Rounds x to multiples of the step that it returns, from -127 to 127.
    float (*quantise)(const float* x, std::size_t width, std::int8_t* codes);
    // The products of `count` consecutive rows. The width must be a multiple of `code_block`.
    void (*code_dots)(const std::int8_t* cells, std::size_t width, std::size_t count, const std::int16_t* y,
                      double* out);
    void (*differing_bits)(Rows<std::uint8_t> rows, const std::uint8_t* y, double* out);
    // Jaccard distances between sets of up to 64 labels, each a row of one word.
    void (*unshared_bits)(Rows<std::uint64_t> rows, std::uint64_t y, double* out);
    void (*apply)(Combine combine, const double* gains, const double* effects, double* out,
                  std::size_t count);
    // Brings `later` back to this position. Returns whether some insertion is worth more than `needed`.
    bool (*price)(const Insertion& insertion, double needed, double* later);
    double (*highest)(const UpperBounds& bounds);
    // Lists first + i for each i whose bound is above `bar`. Returns how many there are.
    std::size_t (*sift)(const UpperBounds& bounds, double bar, std::size_t first, std::size_t* survivors);
};

inline constexpr std::size_t code_block = 32;

// Squared lengths in this span are safe from overflow and underflow in single precision.
inline constexpr double shortest_square = 1e-20;
inline constexpr double longest_square = 1e20;

// Covers single-precision rounding in bounds.
inline constexpr double bound_margin = 1e-5;

extern const Loops portable_loops;
extern const Loops neon_loops;
extern const Loops avx2_loops;
extern const Loops avx512_loops;

// The widest that this processor runs, or narrower ones if SEQDIV_SIMD names them.
extern const Loops& loops;

}  // namespace seqdiv
