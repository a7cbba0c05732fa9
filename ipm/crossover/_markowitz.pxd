from ipm.crossover._elimination cimport Elimination


cdef struct Pivoting:
    double smallest  # a column with no entry of this size counts as dependent
    double threshold  # a pivot's least size against the largest entry of its column


cdef int triangulate(Elimination active, Pivoting rule) except -1 nogil
