from ipm._util._buffers cimport Arena


cdef enum:
    MAX_WIDTH = 256  # wider panels multiply faster, but store more of an unused triangle

# Adjacent columns of L, stored one after another, each with all of the panel's rows. The first
# rows are the columns themselves; the diagonal holds D, and what is above it is never used.
cdef struct Panel:
    Py_ssize_t values, rows  # where they start
    int column, width, height

# An earlier panel whose rows `first` to `first + count` are columns of the panel to be updated.
cdef struct Update:
    int source, first, count

# Entry number `source` of the matrix belongs at `offset` in its panel.
cdef struct Entry:
    int source, offset


cdef class SymbolicFactor:
    cdef readonly int size, count, tallest
    cdef readonly Py_ssize_t stored, matrix_entries
    cdef readonly object widths, heights, first_descendants, products, scattered, update_counts
    cdef Arena memory
    cdef double* factor
    cdef Panel* panels
    cdef int* rows
    cdef Update* updates
    cdef Py_ssize_t* update_starts
    cdef Entry* entries
    cdef int* entry_starts
