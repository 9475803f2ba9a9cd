// Lists of lists of floats, as vector stores return them, copied several times as fast as NumPy does it.
#include <cmath>

#include "bindings/bindings.h"

namespace seqdiv {
namespace {

// The stable ABI has no macros for these two, and its functions take about twice as long.
#ifdef Py_LIMITED_API
PyObject* list_item(PyObject* list, Index i) {
    return PyList_GetItem(list, static_cast<Py_ssize_t>(i));
}

double float_value(PyObject* number) {
    return PyFloat_AsDouble(number);
}
#else
PyObject* list_item(PyObject* list, Index i) {
    return PyList_GET_ITEM(list, i);
}

double float_value(PyObject* number) {
    return PyFloat_AS_DOUBLE(number);
}
#endif

bool is_list_of_length(PyObject* list, Index length) {
    return PyList_CheckExact(list) && static_cast<Index>(PyList_Size(list)) == length;
}

// Whether the row is a list of plain numbers that single precision holds without overflow or underflow.
bool copy_row(PyObject* row, std::span<float> out) {
    if (!is_list_of_length(row, out.size())) {
        return false;
    }
    bool has_usual_entry = false;
    for (Index i = 0; i < out.size(); ++i) {
        PyObject* cell = list_item(row, i);
        double value = 0;
        if (PyFloat_CheckExact(cell)) {
            value = float_value(cell);
        } else if (PyLong_CheckExact(cell)) {  // JSON writes 0.0 as 0
            int overflow = 0;
            value = static_cast<double>(PyLong_AsLongLongAndOverflow(cell, &overflow));
            value = overflow == 0 ? value : infinity;
        } else {
            return false;
        }
        if (!(std::abs(value) < 1e30)) {
            return false;
        }
        has_usual_entry |= std::abs(value) > 1e-20;
        out[i] = static_cast<float>(value);
    }
    return has_usual_entry;
}

bool copy_rows(nb::handle rows, nb::handle out) {
    const Array array(out, PyBUF_WRITABLE);
    const Grid<float> shape = array.grid<float>();
    const std::span<float> cells = array.span<float>(2);
    bool copied = is_list_of_length(rows.ptr(), shape.height);
    for (Index row = 0; copied && row < shape.height; ++row) {
        copied = copy_row(list_item(rows.ptr(), row), cells.subspan(row * shape.width, shape.width));
    }
    return copied;
}

}  // namespace

void bind_nested_lists(nb::module_& module) {
    module.def("copy_rows", copy_rows);
}

}  // namespace seqdiv
