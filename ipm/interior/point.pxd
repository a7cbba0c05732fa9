# Inequality k reads sign[k]·value[kkt_row[k]] − s[k] = bound[k]. The first n rows of the KKT matrix
# stand for the columns, whose value is x, and the others for the rows, whose value is the activity.
cdef struct Vectors:
    Py_ssize_t n, order  # of the KKT matrix
    Py_ssize_t count, first_row  # the inequalities, and the first that bounds a row
    const int* kkt_row
    const double* sign
    const double* bound
    double* xy
    double* s
    double* lam


cdef class Steps:
    cdef readonly double primal, dual

    cpdef Steps capped(self)
    cpdef double shorter(self)


cdef class Point:
    cdef readonly object inequalities, xy, s, lam
    cdef Vectors vectors

    cpdef void match_row_duals(self) noexcept
    cpdef double gap_after(self, Direction direction, Steps steps)
    cpdef double product_after(self, Direction direction, Py_ssize_t k, double primal, double dual)


cdef class Direction(Point):
    cdef readonly object complementarity_rhs
    cdef double* rhs
    cdef readonly Steps to_boundary
    cdef readonly Py_ssize_t blocking_s, blocking_lam

    cpdef aim(self, Point point, double target, Direction affine, double damping)
    cpdef aim_into_box(self, Point point, Direction other, Steps steps, double low, double high)
