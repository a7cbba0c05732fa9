cdef class Stopwatch:
    cdef readonly dict seconds
    cdef readonly str phase
    cdef list outer
    cdef double since

    cdef str change_to(self, str phase)
