"""An inequality is dropped if the bounds that other rows imply for its columns keep it.

Its dual is zero, so there is nothing to undo. The implied bounds are not kept: to an
interior-point method they would be more inequalities that say nothing new.
"""

from libc.stdlib cimport free, malloc

from ipm.presolve._activity cimport (
    Bound,
    add_range,
    implied_bound,
    known_activity,
    no_activity,
    stays_beyond,
)
from ipm.presolve._lines cimport Entry, Line
from ipm.presolve._model cimport IMPLIED_ROW, Activity, Implied, Model, is_equality, remove_row
from ipm.presolve._tolerances cimport is_finite, is_sharp


cdef inline void remove_implied_rows(Model* model) noexcept nogil:
    cdef Implied* implied = <Implied*>malloc(model.cols.count * sizeof(Implied))
    cdef const Line* rows = model.rows.line
    cdef int i, j
    if implied == NULL:
        return
    for j in range(model.cols.count):
        implied[j] = Implied(model.cols.line[j].lower, model.cols.line[j].upper, -1, -1)
    for i in range(model.rows.count):
        if not rows[i].is_removed:
            note_implied_bounds(model, i, implied)
    for i in range(model.rows.count):
        if not (rows[i].is_removed or is_equality(&rows[i])) and is_kept(model, i, implied):
            remove_row(model, i)
            model.applied[<int>IMPLIED_ROW] += 1
    free(implied)


cdef inline void note_implied_bounds(Model* model, int i, Implied* implied) noexcept nogil:
    cdef const Line* row = &model.rows.line[i]
    cdef const Activity* activity = known_activity(model, i)
    if activity != NULL:
        if is_finite(row.upper) and activity.least.infinite <= 1:
            note_side(model, i, True, implied)
        if is_finite(row.lower) and activity.most.infinite <= 1:
            note_side(model, i, False, implied)


cdef inline void note_side(Model* model, int i, bint upper_side, Implied* implied) noexcept nogil:
    cdef const Line* row = &model.rows.line[i]
    cdef const Entry* entry
    cdef Implied* best
    cdef Bound bound
    cdef bint upper
    cdef int p
    for p in range(row.count):
        entry = &row.entries[p]
        upper, best = upper_side == (entry.value > 0), &implied[entry.index]
        bound = implied_bound(model, i, entry, upper)
        if upper and bound.value < best.upper and is_sharp(bound.value, bound.size):
            best.upper, best.upper_source = bound.value, i
        elif not upper and bound.value > best.lower and is_sharp(bound.value, bound.size):
            best.lower, best.lower_source = bound.value, i


cdef inline bint is_kept(const Model* model, int i, const Implied* implied) noexcept nogil:
    cdef const Line* row = &model.rows.line[i]
    cdef Activity activity = no_activity()
    cdef const Implied* best
    cdef const Line* col
    cdef int p
    for p in range(row.count):
        best, col = &implied[row.entries[p].index], &model.cols.line[row.entries[p].index]
        add_range(
            &activity,
            row.entries[p].value,
            best.lower if is_witness(model.rows.line, best.lower_source, i) else col.lower,
            best.upper if is_witness(model.rows.line, best.upper_source, i) else col.upper,
        )
    return (
        stays_beyond(&activity.least, 1.0, row.lower, row.size)
        and stays_beyond(&activity.most, -1.0, row.upper, row.size)
    )


cdef inline bint is_witness(const Line* lines, int source, int accused) noexcept nogil:
    """A line cannot be removed on its own word, nor on that of one which is gone."""
    return source >= 0 and source != accused and not lines[source].is_removed
