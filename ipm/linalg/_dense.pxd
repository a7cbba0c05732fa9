# LDLᵀ of one dense panel, stored by columns.

from libc.math cimport fabs
from scipy.linalg.cython_blas cimport dgemm

cdef enum:
    NARROW = 4  # this many columns are handled at once without BLAS, in registers

cdef struct Pivots:
    const signed char* signs
    double* magnitudes  # of each pivot, the sum of the sizes of the terms that made it
    double lost, replacement  # as shares of that magnitude
    int repaired


cdef inline void multiply(
    int m, int n, int k, const double* A, int lda, const double* B, double keep, double* C, int ldc
) noexcept nogil:
    """C ← keep·C − A Bᵀ, where A is m × k, and B is n × k with no gaps."""
    cdef double minus = -1
    dgemm("N", "T", &m, &n, &k, &minus, <double*>A, &lda, <double*>B, &n, &keep, C, &ldc)


cdef inline void factorise_panel(
    double* L, int height, int first, int last, Pivots* pivots, double* scaled
) noexcept nogil:
    """Columns `first` to `last`, by halves, so that nearly all work is in matrix products."""
    cdef int width = last - first, middle, j, k
    cdef double* column
    if width <= NARROW:
        factorise_narrow(L + first * (height + 1), height, height - first, width, pivots, first)
        return
    middle = first + (width // 2 + NARROW - 1) // NARROW * NARROW
    factorise_panel(L, height, first, middle, pivots, scaled)
    for k in range(first, middle):
        column = L + k * height
        for j in range(middle, last):
            scaled[(k - first) * (last - middle) + j - middle] = column[j] * column[k]
            pivots.magnitudes[j] += fabs(column[j] * column[k] * column[j])
    multiply(
        height - middle, last - middle, middle - first,
        L + first * height + middle, height, scaled, 1, L + middle * (height + 1), height,
    )
    factorise_panel(L, height, middle, last, pivots, scaled)


cdef inline double accepted(double pivot, Pivots* pivots, int column) noexcept nogil:
    """The pivot, or a stand-in if it has the wrong sign or is no more than rounding error."""
    cdef double sign = pivots.signs[column], magnitude = pivots.magnitudes[column]
    if sign * pivot > pivots.lost * magnitude:
        return pivot
    pivots.repaired += 1
    if magnitude == 0:
        return sign
    return sign * (fabs(pivot) + pivots.replacement * magnitude)


cdef inline void factorise_narrow(
    double* L, Py_ssize_t stride, int height, int width, Pivots* pivots, int first
) noexcept nogil:
    cdef double inverses[NARROW]
    cdef double entry
    cdef double* column
    cdef int i, j, k
    for k in range(width):
        column = L + k * stride
        column[k] = accepted(column[k], pivots, first + k)
        inverses[k] = 1 / column[k]
        for j in range(k + 1, width):
            entry = column[j] * inverses[k]
            pivots.magnitudes[first + j] += fabs(entry * column[j])
            for i in range(j, width):
                L[j * stride + i] -= entry * column[i]
            column[j] = entry
    # Each call has a constant width, for which the compiler makes a loop of its own.
    if width == 1:
        divide_rows(L, stride, height, 1, inverses)
    elif width == 2:
        divide_rows(L, stride, height, 2, inverses)
    elif width == 3:
        divide_rows(L, stride, height, 3, inverses)
    else:
        divide_rows(L, stride, height, 4, inverses)


cdef inline void divide_rows(
    double* L, Py_ssize_t stride, int height, int width, const double* inverses
) noexcept nogil:
    """Multiply the rows below a factorised triangle by L⁻ᵀD⁻¹."""
    cdef double triangle[NARROW][NARROW]
    cdef double row[NARROW]
    cdef Py_ssize_t i, j, k
    for j in range(width):
        triangle[j][j] = inverses[j]
        for k in range(j):
            triangle[j][k] = L[k * stride + j]
    for i in range(width, height):
        for j in range(width):
            row[j] = L[j * stride + i]
            for k in range(j):
                row[j] -= triangle[j][k] * row[k]
        for j in range(width):
            L[j * stride + i] = row[j] * triangle[j][j]
