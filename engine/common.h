// The few types and constants that every part of the engine uses.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <limits>
#include <memory>
#include <span>
#include <utility>

namespace seqdiv {

using Index = std::size_t;
using Indices = std::span<const Index>;
static_assert(sizeof(Index) == sizeof(std::int64_t), "NumPy's int64 arrays are read as indices");

inline constexpr Index none = std::numeric_limits<Index>::max();
inline constexpr double infinity = std::numeric_limits<double>::infinity();

// A later candidate must beat an earlier one by this factor, so that rounding does not break ties.
inline constexpr double tie = 1 + 1e-12;

inline double odds(double p) {
    constexpr double certain = 1e100;
    return p < 1 ? p / (1 - p) : certain;
}

// a - b, or 0 where b is larger.
inline Index excess(Index a, Index b) {
    return a > b ? a - b : 0;
}

// A hint that this memory will be read soon.
template <class Number>
void prefetch([[maybe_unused]] std::span<Number> cells) {
#ifdef __GNUC__
    constexpr Index cache_line = 64;
    for (Index i = 0; i < cells.size(); i += cache_line / sizeof(Number)) {
        __builtin_prefetch(&cells[i]);
    }
#endif
}

struct Cancelled : std::exception {};

// Lets one thread stop the work of others. Long loops call `check`.
class Signal {
public:
    void cancel() { cancelled_.store(true, std::memory_order_relaxed); }

    void check() const {
        if (cancelled_.load(std::memory_order_relaxed)) {
            throw Cancelled();
        }
    }

private:
    std::atomic<bool> cancelled_{false};
};

// A matrix that starts unfilled, so that rows which are never used take neither time nor memory.
template <class Number>
class Matrix {
public:
    Matrix(Index rows, Index columns) : columns_(columns), storage_(new Number[rows * columns + spare]) {
        // Vector loops are fastest from the start of a cache line.
        const Index past = reinterpret_cast<std::uintptr_t>(storage_.get()) / sizeof(Number) % spare;
        cells_ = storage_.get() + (spare - past) % spare;
    }

    std::span<Number> operator[](Index row) { return {cells_ + row * columns_, columns_}; }
    std::span<const Number> operator[](Index row) const { return {cells_ + row * columns_, columns_}; }

private:
    static constexpr Index spare = 64 / sizeof(Number);

    Index columns_;
    std::unique_ptr<Number[]> storage_;
    Number* cells_ = nullptr;
};

}  // namespace seqdiv
