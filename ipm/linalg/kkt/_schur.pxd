from ipm._util._buffers cimport Arena
from ipm.linalg.runtime._thread_pool cimport ThreadPool


cdef class Schur:
    cdef Arena memory
    cdef object kept_array, eliminated_array, inverse_array
    cdef Py_ssize_t size, kept_count
    cdef int* kept
    cdef int* eliminated
    cdef int* place  # an unknown's index among the kept, or −1
    cdef double* inverse  # 1/d of the eliminated unknowns, and 0 for the kept
    cdef double* work
    cdef ThreadPool pool

    cdef void invert(self, const double* diagonal) noexcept nogil
    cdef int condense(self, const double* rhs, double sign, double* work, double* reduced) except -1
    cdef int expand(self, const double* rhs, const double* reduced, double* solution) except -1
    cdef int subtract_product(
        self, bint kept, const double* given, const double* vector, double* out
    ) except -1
