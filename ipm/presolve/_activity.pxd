"""The range of a row over its columns' bounds, and the bounds that it implies for each column."""

from libc.math cimport INFINITY, fabs

from ipm.presolve._lines cimport Entry, Line, is_due
from ipm.presolve._model cimport Activity, Extreme, Model
from ipm.presolve._tolerances cimport LEAST_PIVOT, ROUNDING, is_finite, is_sharp, larger


cdef inline void add_term(Extreme* extreme, double term) noexcept nogil:
    cdef bint counts = is_finite(term)
    term = term if counts else 0.0
    extreme.total += term
    extreme.size += fabs(term)
    extreme.infinite += not counts


cdef inline void add_range(
    Activity* activity, double a, double lower, double upper
) noexcept nogil:
    """Add a·v for lower ≤ v ≤ upper."""
    cdef double first = a * lower, second = a * upper
    add_term(&activity.least, first if first < second else second)
    add_term(&activity.most, first if first > second else second)
    activity.largest_entry = larger(activity.largest_entry, fabs(a))


cdef inline Activity no_activity() noexcept nogil:
    return Activity(Extreme(0.0, 0.0, 0), Extreme(0.0, 0.0, 0), 0.0)


cdef inline Activity activity_without(
    const Model* model, const Line* row, int without
) noexcept nogil:
    cdef Activity activity = no_activity()
    cdef const Line* col
    cdef int p
    for p in range(row.count):
        if row.entries[p].index != without:
            col = &model.cols.line[row.entries[p].index]
            add_range(&activity, row.entries[p].value, col.lower, col.upper)
    return activity


cdef inline void measure_row(Model* model, int i) noexcept nogil:
    """Sums are formed afresh: updating them would keep the rounding of terms long gone."""
    model.activity[i] = activity_without(model, &model.rows.line[i], -1)
    model.rows.line[i].changes = 0


cdef inline const Activity* known_activity(Model* model, int i) noexcept nogil:
    """NULL for a long row that has changed too little to be read again."""
    if model.rows.line[i].changes:
        if not is_due(&model.rows.line[i]):
            return NULL
        measure_row(model, i)
    return &model.activity[i]


cdef inline bint stays_beyond(
    const Extreme* extreme, double sign, double side, double size
) noexcept nogil:
    """Whether sign·(extreme − side) ≥ 0, where `size` is that of the terms behind `side`."""
    if not is_finite(side):
        return True
    size = larger(size, extreme.size)
    if not is_sharp(side, size):
        size = -size
    return not extreme.infinite and sign * (extreme.total - side) >= -ROUNDING * size


# A derived bound, and the size of the terms behind it.
cdef struct Bound:
    double value
    double size


cdef inline Bound implied_bound(Model* model, int i, const Entry* entry, bint upper) noexcept nogil:
    """The upper or lower bound that row i puts on the column of its `entry`."""
    cdef const Line* row = &model.rows.line[i]
    cdef const Line* col = &model.cols.line[entry.index]
    cdef bint from_upper_side = upper == (entry.value > 0)
    cdef double side = row.upper if from_upper_side else row.lower
    cdef double a = fabs(entry.value), own = entry.value * (col.lower if upper else col.upper)
    cdef Bound none = Bound(INFINITY if upper else -INFINITY, 0.0)
    cdef const Activity* activity = known_activity(model, i) if is_finite(side) else NULL
    cdef Activity others
    cdef Extreme rest
    if activity == NULL or a < LEAST_PIVOT * activity.largest_entry:
        return none
    rest = activity.least if from_upper_side else activity.most
    if rest.infinite != (not is_finite(own)):
        return none
    if is_finite(own):
        if fabs(own) > 0.999 * rest.size:
            # Subtracting this term would leave few digits of the others.
            others = activity_without(model, row, entry.index)
            rest = others.least if from_upper_side else others.most
        else:
            rest.total -= own
    return Bound((side - rest.total) / entry.value, larger(row.size, rest.size) / a)
