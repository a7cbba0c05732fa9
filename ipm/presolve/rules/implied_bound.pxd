"""A column with two bounds loses one that a row implies: one slack fewer in every iteration.

The other bound stays, since a free column is harder for an interior-point method than a bounded
one. The dropped bound's multiplier is zero, so there is nothing to undo.
"""

from libc.math cimport INFINITY

from ipm.presolve._activity cimport is_implied
from ipm.presolve._lines cimport Line
from ipm.presolve._model cimport IMPLIED_BOUND, Extreme, Model
from ipm.presolve._tolerances cimport is_finite


cdef inline void remove_implied_bounds(Model* model) noexcept nogil:
    cdef const Line* col
    cdef int j
    for j in range(model.cols.count):
        col = &model.cols.line[j]
        if not col.is_removed and is_finite(col.upper - col.lower):
            if is_implied(model, j, True):
                drop_bound(model, j, True)
            elif is_implied(model, j, False):
                drop_bound(model, j, False)


cdef inline void drop_bound(Model* model, int j, bint upper) noexcept nogil:
    """The activities are kept up to date, so that even long rows can speak for all columns."""
    cdef Line* col = &model.cols.line[j]
    cdef Extreme* extreme
    cdef int i, p
    for p in range(col.count):
        i = col.entries[p].index
        if upper == (col.entries[p].value > 0):
            extreme = &model.activity[i].most
        else:
            extreme = &model.activity[i].least
        extreme.total -= col.entries[p].value * (col.upper if upper else col.lower)
        extreme.infinite += 1
    if upper:
        col.upper = INFINITY
    else:
        col.lower = -INFINITY
    model.applied[<int>IMPLIED_BOUND] += 1
