from ipm._util._buffers cimport Arena
from ipm.interior.point cimport Direction, Point

# The Newton system, and the λ and 1/s that it was formed from.
cdef struct Reduced:
    double* diagonal
    double* rhs
    double* lam
    double* inverse_s


cdef class NewtonEquations:
    cdef readonly object system, residuals, lam
    cdef readonly Point point
    cdef public double tolerance
    cdef Arena memory
    cdef object rhs, D_and_E
    cdef Reduced reduced

    cpdef Direction new_direction(self)
    cpdef solve(self, Direction direction, excess=*)
