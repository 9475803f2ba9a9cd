// Arrays that the engine borrows from Python.
//
// seqdiv.checks turns a caller's arrays into native ones. What is checked here is only that an array has the
// type that is read.
#pragma once

#include <nanobind/nanobind.h>

#include <bit>
#include <string_view>

#include "lists/request.h"

namespace seqdiv {

namespace nb = nanobind;

// A borrowed C-ordered array. The buffer protocol costs a fraction of nanobind's own arrays, which counts
// where a whole call takes microseconds.
class Array {
public:
    explicit Array(nb::handle object, int flags = 0) {
        if (PyObject_GetBuffer(object.ptr(), &view_, PyBUF_STRIDES | PyBUF_FORMAT | flags) != 0) {
            throw nb::python_error();
        }
    }
    Array(const Array&) = delete;
    Array& operator=(const Array&) = delete;
    ~Array() { PyBuffer_Release(&view_); }

    // The letters for integers differ between systems, so a type is known by its kind and its size.
    template <class Number>
    [[nodiscard]] bool holds(int dimensions) const {
        static_assert(std::endian::native == std::endian::little);
        std::string_view format = view_.format;
        if (format.find_first_of("@=<") == 0) {  // each of these says that the bytes are in native order
            format.remove_prefix(1);
        }
        const std::string_view codes = std::is_floating_point_v<Number> ? "fd" : "lqLQiIbB?";
        const bool is_aligned =
            view_.len == 0 || reinterpret_cast<std::uintptr_t>(view_.buf) % alignof(Number) == 0;
        return view_.ndim == dimensions && view_.itemsize == sizeof(Number) && format.size() == 1 &&
               codes.find(format.front()) != std::string_view::npos && is_aligned &&
               PyBuffer_IsContiguous(&view_, 'C') != 0;
    }

    template <class Number>
    [[nodiscard]] std::span<Number> span(int dimensions = 1) const {
        if (!holds<std::remove_const_t<Number>>(dimensions)) {
            throw nb::type_error("The engine was given an array of the wrong type or layout.");
        }
        return {static_cast<Number*>(view_.buf), static_cast<Index>(view_.len) / sizeof(Number)};
    }

    template <class Number>
    [[nodiscard]] Grid<Number> grid() const {
        const auto cells = span<const Number>(2);
        return {cells, static_cast<Index>(view_.shape[0]), static_cast<Index>(view_.shape[1])};
    }

    [[nodiscard]] Scores scores() const {
        return holds<float>(1) ? Scores{{}, span<const float>()} : Scores{span<const double>(), {}};
    }

private:
    Py_buffer view_{};
};

// Keeps arrays borrowed for as long as the engine has spans of them. None is an empty array.
class BufferRefs {
public:
    const Array& of(nb::handle object, int flags = 0) {
        return *arrays_.emplace_back(std::make_shared<Array>(object, flags));
    }

    template <class Number>
    std::span<Number> span(nb::handle object, int dimensions = 1) {
        const int flags = std::is_const_v<Number> ? 0 : PyBUF_WRITABLE;
        return object.is_none() ? std::span<Number>() : of(object, flags).template span<Number>(dimensions);
    }

    void share(const BufferRefs& other) {
        arrays_.insert(arrays_.end(), other.arrays_.begin(), other.arrays_.end());
    }

private:
    std::vector<std::shared_ptr<Array>> arrays_;
};

}  // namespace seqdiv
