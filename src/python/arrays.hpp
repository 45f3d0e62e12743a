// Arrays cross by Python's buffer protocol. pybind11/numpy.h is not used: it reads NumPy's own
// structures, and before version 2.12 it misreads those of NumPy 2 without an error.
#pragma once

#include <armadillo>
#include <pybind11/stl.h>

namespace wingbeat::python {

namespace py = pybind11;

/// The values as float64 in C order. It keeps them alive.
inline py::buffer_info buffer_of(const py::handle& array) {
    return py::buffer(py::module_::import("numpy").attr("ascontiguousarray")(array, "float64"))
        .request();
}

/// Of any shape, flat.
template <class Vector = arma::vec> Vector vector_of(const py::handle& array) {
    const py::buffer_info buffer = buffer_of(array);
    Vector values(static_cast<std::size_t>(buffer.size));
    std::copy_n(static_cast<const double*>(buffer.ptr), buffer.size, values.begin());
    return values;
}

/// NumPy has one vector per row, where Armadillo has one per column.
inline arma::mat columns_of(const py::handle& rows) {
    const py::buffer_info buffer = buffer_of(rows);
    return {static_cast<const double*>(buffer.ptr), static_cast<arma::uword>(buffer.shape.at(1)),
            static_cast<arma::uword>(buffer.shape.at(0))};
}

inline void bind_matrix(const py::module_& module) {
    py::class_<arma::mat, std::shared_ptr<arma::mat>>(module, "_Matrix", py::buffer_protocol(),
                                                      py::module_local())
        .def_buffer([](arma::mat& matrix) {
            return py::buffer_info(matrix.memptr(), {matrix.n_cols, matrix.n_rows},
                                   {matrix.n_rows * sizeof(double), arma::uword{sizeof(double)}});
        });
}

/// Without a copy. Python keeps the matrix alive for as long as anything refers to the array.
inline py::object rows_of(const std::shared_ptr<arma::mat>& matrix) {
    return py::module_::import("numpy").attr("asarray")(matrix);
}

inline py::object rows_of(arma::mat matrix) {
    return rows_of(std::make_shared<arma::mat>(std::move(matrix)));
}

inline py::object array_of(arma::mat values) { return rows_of(std::move(values)).attr("ravel")(); }

} // namespace wingbeat::python
