from ipm._util._buffers cimport Arena


cdef class Refinement:
    cdef Arena memory
    cdef double* corrections  # one after another
    cdef double* images
    cdef double* remaining
    cdef double* rhs
    cdef Py_ssize_t order, count
    cdef bint is_accurate
    cdef double attainable

    cdef int substitute(self, const double* rhs, double* solution) except -1
    cdef double residual(
        self, const double* rhs, const double* solution, const double* size, double* out
    ) except? -1
    cdef void forget(self) noexcept
    cdef double refine(
        self, const double* rhs, double* solution, const double* size, double tolerance
    ) except? -1
    cdef bint add_correction(self, const double* size) except -1
    cdef double orthonormalise(self) noexcept nogil
    cdef double project(self, Py_ssize_t first, double* solution) noexcept nogil
