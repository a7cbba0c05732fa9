"""A column with one entry is a slack: it leaves, and its range widens the row's."""

from libc.math cimport fabs

from ipm.presolve._activity cimport known_activity
from ipm.presolve._lines cimport Line, touch_crossing
from ipm.presolve._model cimport (
    SLACK_COLUMN,
    Activity,
    Model,
    is_equality,
    price_row,
    remove_column,
)
from ipm.presolve._tape cimport (
    Solution,
    Step,
    Term,
    record,
    record_line,
    record_term,
    remainder,
    reserve,
    weighted,
)
from ipm.presolve._tolerances cimport (
    LEAST_PIVOT,
    cancelling,
    clipped,
    denoised,
    is_too_large,
    larger,
    resting_place,
    smaller,
)


cdef enum:
    # Each slack puts its whole row on the tape. Many in one row merge as parallel columns first.
    MOST_SLACKS = 4


cdef inline bint remove_if_slack(Model* model, int j) noexcept nogil:
    """For a column with one entry. If it has a cost, the row must be an equality to carry it."""
    cdef const Line* col = &model.cols.line[j]
    cdef int i = col.entries[0].index
    cdef Line* row = &model.rows.line[i]
    cdef double a = col.entries[0].value, y = col.cost / a
    cdef double least = smaller(a * col.lower, a * col.upper)
    cdef double most = larger(a * col.lower, a * col.upper)
    cdef const Activity* activity
    cdef Step* step
    if model.slacks_taken[i] == MOST_SLACKS or (y != 0 and not is_equality(row)):
        return False
    activity = known_activity(model, i)
    if activity == NULL or fabs(a) < LEAST_PIVOT * activity.largest_entry:
        return False
    if is_too_large(least) or is_too_large(most) or not reserve(model.tape, 1, row.count + 2):
        return False
    step = record(model.tape, undo_slack, i, j)
    step.pivot, step.cost, step.lower, step.upper = a, y, row.lower, row.upper
    record_term(model.tape, j, col.lower)
    record_term(model.tape, j, col.upper)
    record_line(model.tape, row, j)

    remove_column(model, j)
    price_row(model, row, row.lower, y)
    row.size = larger(row.size, fabs(a) * col.size)
    row.size = larger(row.size, larger(cancelling(row.lower, most), cancelling(row.upper, least)))
    row.lower = denoised(row.lower - most, row.size)
    row.upper = denoised(row.upper - least, row.size)
    touch_crossing(row, &model.cols)
    model.slacks_taken[i] += 1
    model.applied[<int>SLACK_COLUMN] += 1
    return True


cdef inline void undo_slack(const Step* step, const Term* terms, Solution* s) noexcept nogil:
    """The first two terms are the column's bounds, the others the rest of the row."""
    cdef double lower = weighted(terms[0].value, s), upper = weighted(terms[1].value, s)
    cdef double rest = -remainder(0.0, terms + 2, step.terms - 2, s.x)
    cdef double first = (weighted(step.lower, s) - rest) / step.pivot
    cdef double second = (weighted(step.upper, s) - rest) / step.pivot
    cdef double x = resting_place(lower, upper)
    x = clipped(x, smaller(first, second), larger(first, second))
    s.x[step.col] = clipped(x, lower, upper)
    s.z[step.col] = -step.pivot * s.y[step.row]
    s.y[step.row] += s.weight * step.cost
