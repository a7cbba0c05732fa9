from ipm._util._buffers cimport Arena
from ipm.interior.point cimport Direction, Point


cdef class NewtonEquations:
    cdef readonly object system, residuals
    cdef readonly Point point
    cdef readonly object lam
    cdef public double tolerance
    cdef Arena memory
    cdef object rhs_array, D_and_E
    cdef double* diagonal
    cdef double* rhs
    cdef double* inverse_s
    cdef double* factorised_lam

    cpdef Direction new_direction(self)
    cpdef solve(self, Direction direction, excess=*)
    cdef void eliminate(
        self, const double* kkt, const double* slack, const double* products
    ) noexcept nogil
    cdef recover(self, const double* slack, Direction direction)
