// The loops, written once against `Lanes`: a vector register's worth of floats, and a few steps on it.
//
// This code calls no inline function of the standard library, and each `Lanes` is private to its file.
// Otherwise the linker could keep a copy with wide instructions for a processor that lacks them.
#pragma once

#include <math.h>  // NOLINT(modernize-deprecated-headers): <cmath> has inline functions

#include <cstring>

#include "loops/loops.h"

namespace seqdiv {

template <class Lanes>
struct LoopBodies {
    using size_t = std::size_t;

    // Calls step(load) for each register's worth of `width` columns; load(row) reads that part of a row.
    // The first `head` columns come on their own, in the last lanes, so that the later loads are aligned.
    template <class Step>
    static void across(size_t width, size_t head, Step step) {
        if constexpr (Lanes::aligns) {
            if (head > 0) {
                step([head](const float* row) { return Lanes::load_head(row, head); });
            }
        }
        size_t j = head;
        for (; j + Lanes::size <= width; j += Lanes::size) {
            step([j](const float* row) { return Lanes::load(row + j); });
        }
        if (j < width) {
            step([j, width](const float* row) { return Lanes::load_some(row + j, width - j); });
        }
    }

    // The columns before the first aligned one, if they are the same in every row. A head only turns the
    // lanes round, which `Lanes::totals` does not notice, so no result depends on an array's address.
    static size_t head_of(const float* cells, size_t width) {
        const size_t past = reinterpret_cast<std::uintptr_t>(cells) / sizeof(float) % Lanes::size;
        return Lanes::aligns && width % Lanes::size == 0 && width > 0 && past > 0 ? Lanes::size - past : 0;
    }

    // Calls block(a, b, c, d, sums) for four rows at a time, which keeps the memory busy.
    template <class Row, class Block>
    static void in_fours(size_t count, Row row_at, double* out, Block block) {
        const auto row = [&](size_t i) { return row_at(i < count ? i : count - 1); };
        for (size_t i = 0; i < count; i += 4) {
            double spare[4];
            const bool whole = i + 4 <= count;
            block(row(i), row(i + 1), row(i + 2), row(i + 3), whole ? out + i : spare);
            for (size_t r = 0; !whole && r < 3 && i + r < count; ++r) {
                out[i + r] = spare[r];
            }
        }
    }

    // For each row, the sum over its columns of what term(row's part, y's part, sum so far) adds.
    template <class Term>
    static void row_sums(Rows<float> rows, const float* y, double* out, Term term) {
        const auto row = [&](size_t i) { return rows.cells + rows.which[i] * rows.width; };
        in_fours(rows.count, row, out, [&](auto a, auto b, auto c, auto d, double* sums) {
            Lanes of_a{}, of_b{}, of_c{}, of_d{};
            across(rows.width, head_of(rows.cells, rows.width), [&](auto load) {
                const Lanes other = load(y);
                of_a = term(load(a), other, of_a);
                of_b = term(load(b), other, of_b);
                of_c = term(load(c), other, of_c);
                of_d = term(load(d), other, of_d);
            });
            Lanes::totals(of_a, of_b, of_c, of_d, sums);
        });
    }

    static void dots(Rows<float> rows, const float* y, double* out) {
        row_sums(rows, y, out, [](Lanes a, Lanes b, Lanes sum) { return Lanes::multiply_add(a, b, sum); });
    }

    static void squared_distances(Rows<float> rows, const float* y, double* out) {
        row_sums(rows, y, out, [](Lanes a, Lanes b, Lanes sum) {
            const Lanes gap = Lanes::subtract(a, b);
            return Lanes::multiply_add(gap, gap, sum);
        });
    }

    static void squares_and_dots(const float* cells, size_t width, size_t count, const float* axis,
                                 double* squares, double* products) {
        for (size_t i = 0; i < count; i += 2) {
            const size_t next = i + 1 < count ? i + 1 : i;
            Lanes x_square{}, x_product{}, y_square{}, y_product{};
            across(width, head_of(cells, width), [&](auto load) {
                const Lanes x = load(cells + i * width), y = load(cells + next * width), along = load(axis);
                x_square = Lanes::multiply_add(x, x, x_square);
                y_square = Lanes::multiply_add(y, y, y_square);
                x_product = Lanes::multiply_add(x, along, x_product);
                y_product = Lanes::multiply_add(y, along, y_product);
            });
            double sums[4];
            Lanes::totals(x_square, x_product, y_square, y_product, sums);
            squares[i] = sums[0];
            products[i] = sums[1];
            squares[next] = sums[2];
            products[next] = sums[3];
        }
    }

    static void axis_components(double* squares, double* products, double* across, size_t count,
                                double axis_scale) {
        for (size_t i = 0; i < count; ++i) {
            const double square = squares[i];
            const double scale = 1 / sqrt(square);
            const double along = axis_scale > 0 ? products[i] * scale * axis_scale : 0;
            const bool usual = (square > shortest_square) & (square < longest_square);
            squares[i] = usual ? scale : 0;
            products[i] = usual ? along : 0;
        }
        for (size_t i = 0; i < count; ++i) {
            across[i] = sqrt(fabs(1 + bound_margin - products[i] * products[i]));
        }
    }

    // The sum of term(j), in eight running sums that the compiler may keep in registers.
    template <class Term>
    static double sum_of(size_t count, Term term) {
        double sums[8] = {};
        size_t j = 0;
        for (; j + 8 <= count; j += 8) {
            for (size_t lane = 0; lane < 8; ++lane) {
                sums[lane] += term(j + lane);
            }
        }
        double rest = 0;
        for (; j < count; ++j) {
            rest += term(j);
        }
        return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7])) +
               rest;
    }

    static double squared_gap(const float* x, double x_scale, const float* y, double y_scale, size_t width) {
        return sum_of(width, [=](size_t j) {
            const double gap = x[j] * x_scale - y[j] * y_scale;
            return gap * gap;
        });
    }

    static double inner_product(const double* x, const double* y, size_t count) {
        return sum_of(count, [=](size_t j) { return x[j] * y[j]; });
    }

    static void accumulate(const float* x, double scale, size_t width, double* total, float* rounded) {
        for (size_t j = 0; j < width; ++j) {
            total[j] += x[j] * scale;
            rounded[j] = static_cast<float>(total[j]);
        }
    }

    static float largest_magnitude(const float* x, size_t width) {
        // Without their signs, floats are in the order of their bits, whose maximum compilers can vectorise.
        std::int32_t highest = 0;
        for (size_t j = 0; j < width; ++j) {
            std::int32_t bits = 0;
            std::memcpy(&bits, x + j, sizeof bits);
            bits &= INT32_MAX;  // NOLINT(bugprone-signed-bitwise): it clears the sign
            highest = bits > highest ? bits : highest;
        }
        float largest = 0;
        std::memcpy(&largest, &highest, sizeof largest);
        return largest;
    }

    static float quantise(const float* x, size_t width, std::int8_t* codes) {
        const float largest = largest_magnitude(x, width);
        const float scale = largest > 0 ? 127 / largest : 0;
        size_t j = 0;
        for (; j + Lanes::size <= width; j += Lanes::size) {
            Lanes::load(x + j).round_to(scale, codes + j);
        }
        for (; j < width; ++j) {
            codes[j] = static_cast<std::int8_t>(lrintf(x[j] * scale));
        }
        return largest / 127;
    }

    static void code_dots(const std::int8_t* cells, size_t width, size_t count, const std::int16_t* y,
                          double* out) {
        const auto row = [&](size_t i) { return cells + i * width; };
        in_fours(count, row, out, [&](auto a, auto b, auto c, auto d, double* sums) {
            typename Lanes::Integers of_a{}, of_b{}, of_c{}, of_d{};
            for (size_t j = 0; j < width; j += Lanes::Integers::size) {
                of_a.add_products(a + j, y + j);
                of_b.add_products(b + j, y + j);
                of_c.add_products(c + j, y + j);
                of_d.add_products(d + j, y + j);
            }
            Lanes::totals(of_a.floats(), of_b.floats(), of_c.floats(), of_d.floats(), sums);
        });
    }

    static void differing_bits(Rows<std::uint8_t> rows, const std::uint8_t* y, double* out) {
        for (size_t i = 0; i < rows.count; ++i) {
            const std::uint8_t* x = rows.cells + rows.which[i] * rows.width;
            std::int64_t count = 0;
            size_t j = 0;
            for (; j + 8 <= rows.width; j += 8) {
                std::uint64_t of_x = 0, of_y = 0;
                std::memcpy(&of_x, x + j, 8);
                std::memcpy(&of_y, y + j, 8);
                count += Lanes::count_bits(of_x ^ of_y);
            }
            for (; j < rows.width; ++j) {
                count += Lanes::count_bits(x[j] ^ y[j]);
            }
            out[i] = static_cast<double>(count);
        }
    }

    static void unshared_bits(Rows<std::uint64_t> rows, std::uint64_t y, double* out) {
        for (size_t i = 0; i < rows.count; ++i) {
            const std::uint64_t x = rows.cells[rows.which[i]];
            const std::int64_t either = Lanes::count_bits(x | y);
            out[i] =
                static_cast<double>(Lanes::count_bits(x ^ y)) / static_cast<double>(either > 0 ? either : 1);
        }
    }

    // Calls loop(after), where after(gain, effect) combines the two, so that the choice is made once.
    template <class Loop>
    static auto combining(Combine combine, Loop loop) {
        if (combine == Combine::add) {
            return loop([](double gain, double effect) { return gain + effect; });
        }
        if (combine == Combine::least) {
            return loop([](double gain, double effect) { return effect < gain ? effect : gain; });
        }
        return loop([](double gain, double effect) {
            const double lower = effect < gain ? effect : gain;
            const double floor = lower < least_gain ? lower : least_gain;
            return gain * effect < floor ? floor : gain * effect;
        });
    }

    static void apply(Combine combine, const double* gains, const double* effects, double* out,
                      size_t count) {
        combining(combine, [=](auto after) {
            for (size_t x = 0; x < count; ++x) {
                out[x] = after(gains[x], effects[x]);
            }
        });
    }

    static bool price(const Insertion& insertion, double needed, double* later) {
        return combining(insertion.combine, [at = insertion, needed, later](auto after) {
            std::uint64_t signs = 0;  // narrow vector units can gather sign bits, but not count comparisons
            for (size_t x = 0; x < at.count; ++x) {
                const double value = at.p * (after(at.gain, at.effects[x]) + later[x]);
                const double lack = needed - at.free_p[x] * (at.worth * at.gains[x] + value);
                std::uint64_t bits = 0;
                std::memcpy(&bits, &lack, sizeof bits);
                signs |= bits;
                later[x] = value;
            }
            return signs >> 63U != 0;
        });
    }

    // The bounds from i on, as many as a register holds or as are left. Those past the end are not above 0.
    static auto merit_bounds_at(const UpperBounds& bounds, size_t i) {
        using Doubles = typename Lanes::Doubles;
        const size_t count = bounds.count - i;
        const auto load = [=](const double* x) {
            return count < Doubles::size ? Doubles::load_some(x + i, count) : Doubles::load(x + i);
        };
        return Doubles::merit_bound(load(bounds.bonuses), load(bounds.weights), load(bounds.gains),
                                    bounds.any_gain_bonus);
    }

    // No less than 0.
    static double highest(const UpperBounds& given) {
        const UpperBounds bounds = given;
        typename Lanes::Doubles most{};
        typename Lanes::Doubles other{};  // two, so that neither waits for the step before
        for (size_t i = 0; i < bounds.count; i += most.size) {
            const auto raised = most.higher(merit_bounds_at(bounds, i));
            most = other;
            other = raised;
        }
        return most.higher(other).highest();
    }

    static size_t sift(const UpperBounds& given, double bar, size_t first, size_t* survivors) {
        const UpperBounds bounds = given;
        size_t count = 0;
        for (size_t start = 0; start < bounds.count; start += 64) {
            const size_t length = bounds.count - start < 64 ? bounds.count - start : 64;
            std::uint64_t above = 0;
            for (size_t i = 0; i < length; i += Lanes::Doubles::size) {
                above |= merit_bounds_at(bounds, start + i).above(bar) << i;
            }
            for (above &= ~std::uint64_t{0} >> (64 - length); above != 0; above &= above - 1) {
                const auto lowest = static_cast<size_t>(Lanes::count_bits(~above & (above - 1)));
                survivors[count++] = first + start + lowest;
            }
        }
        return count;
    }

    static constexpr Loops named(const char* name) noexcept {
        return {.name = name,
                .dots = dots,
                .squared_distances = squared_distances,
                .squares_and_dots = squares_and_dots,
                .axis_components = axis_components,
                .squared_gap = squared_gap,
                .inner_product = inner_product,
                .accumulate = accumulate,
                .quantise = quantise,
                .code_dots = code_dots,
                .differing_bits = differing_bits,
                .unshared_bits = unshared_bits,
                .apply = apply,
                .price = price,
                .highest = highest,
                .sift = sift};
    }
};

}  // namespace seqdiv
