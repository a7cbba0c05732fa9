# Sums and maxima of vectors. A compiler must keep to the order of a plain loop, and so takes one
# entry at a time. These keep several running results, which it can hold in packs.

cdef enum:
    LANES = 8
    # A pass that needs arrays of its own takes this many entries at once, which stay in cache.
    BLOCK = 512


cdef inline double dot(Py_ssize_t count, const double* a, const double* b) noexcept nogil:
    cdef double sums[LANES]
    cdef double total = 0
    cdef Py_ssize_t i, k
    for k in range(LANES):
        sums[k] = 0
    for i in range(count // LANES):
        for k in range(LANES):
            sums[k] += a[LANES * i + k] * b[LANES * i + k]
    for i in range(count - count % LANES, count):
        total += a[i] * b[i]
    for k in range(LANES):
        total += sums[k]
    return total


cdef inline double largest(Py_ssize_t count, const double* a, double least) noexcept nogil:
    """The largest entry, or `least` if none is larger. A NaN is passed over."""
    cdef double tops[LANES]
    cdef Py_ssize_t i, k
    for k in range(LANES):
        tops[k] = least
    for i in range(count // LANES):
        for k in range(LANES):
            tops[k] = max(tops[k], a[LANES * i + k])
    for i in range(count - count % LANES, count):
        least = max(least, a[i])
    for k in range(LANES):
        least = max(least, tops[k])
    return least


cdef inline void add_multiple(
    Py_ssize_t count, double factor, const double* a, double* total
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        total[i] += factor * a[i]
