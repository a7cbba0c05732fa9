# TriangularSolver through a list of panels: forward with L, and backward with D Lᵀ.

from ipm.linalg.ldl._symbolic cimport Panel
from ipm.linalg._packs cimport NARROW, PACK, ZEROS, Pack, kernel, pack_at, prefetch, put_pack
from ipm.linalg.runtime._thread_pool cimport ThreadPool
from ipm.linalg.ldl._underflow cimport flush_underflow, restore_underflow

cdef enum:
    SHARE_AREA = 8000  # entries of a rectangle that repay calling another thread
    # The processor cannot guess where short columns lead, so it is told to fetch this far ahead.
    AHEAD = 384

cdef struct Sweep:
    const Panel* panels
    const int* sequence
    int count
    const double* factor
    const int* rows
    double* x
    double* work  # for the entries of x in one panel's rows
    void* pool  # for the rectangles of large panels, or NULL

# A panel. A wide one acts on a copy of its rows' entries, which are then adjacent.
cdef struct Step:
    const double* L
    const int* rows
    Py_ssize_t width, height
    double* x
    double* work
    int shares


cdef inline Step step_of(const Sweep* sweep, int k) noexcept nogil:
    cdef const Panel* panel = &sweep.panels[sweep.sequence[k]]
    return Step(
        sweep.factor + panel.values, sweep.rows + panel.rows,
        panel.width, panel.height, sweep.x, sweep.work, 1,
    )


cdef inline kernel forward(Sweep sweep) noexcept nogil:
    """x ← L⁻¹x. Each call with a constant width becomes a loop of its own."""
    cdef Step step
    cdef int k
    for k in range(sweep.count):
        step = step_of(&sweep, k)
        if step.width == 1:
            forward_narrow(step, 1)
        elif step.width == 2:
            forward_narrow(step, 2)
        elif step.width == 3:
            forward_narrow(step, 3)
        elif step.width == 4:
            forward_narrow(step, 4)
        else:
            forward_wide(step, sweep.pool)


cdef inline kernel backward(Sweep sweep) noexcept nogil:
    """x ← L⁻ᵀD⁻¹x."""
    cdef Step step
    cdef int k
    for k in range(sweep.count - 1, -1, -1):
        step = step_of(&sweep, k)
        if step.width == 1:
            backward_narrow(step, 1)
        elif step.width == 2:
            backward_narrow(step, 2)
        elif step.width == 3:
            backward_narrow(step, 3)
        elif step.width == 4:
            backward_narrow(step, 4)
        else:
            backward_wide(step, sweep.pool)


cdef inline void forward_narrow(Step step, int width) noexcept nogil:
    cdef double known[NARROW]
    cdef double total
    cdef Py_ssize_t i, k
    forward_triangle(step.L, step.height, width, step.x + step.rows[0], known)
    for i in range(width, step.height):
        prefetch(step.L + AHEAD + i * width)
        total = step.x[step.rows[i]]
        for k in range(width):
            total -= step.L[k * step.height + i] * known[k]
        step.x[step.rows[i]] = total


cdef inline void backward_narrow(Step step, int width) noexcept nogil:
    cdef double* x = step.x + step.rows[0]
    cdef double totals[NARROW]
    cdef Py_ssize_t i, k
    for k in range(width):
        totals[k] = x[k] / step.L[k * (step.height + 1)]
    # The nearest rows come last: they were solved last, and the others need not wait for them.
    for i in range(step.height - 1, width - 1, -1):
        prefetch(step.L - AHEAD + i * width)
        for k in range(width):
            totals[k] -= step.L[k * step.height + i] * step.x[step.rows[i]]
    backward_triangle(step.L, step.height, width, totals, x)


cdef inline void forward_triangle(
    const double* L, Py_ssize_t stride, int width, double* x, double* known
) noexcept nogil:
    cdef Py_ssize_t j, k
    for j in range(width):
        known[j] = x[j]
        for k in range(j):
            known[j] -= L[k * stride + j] * known[k]
        x[j] = known[j]


cdef inline void backward_triangle(
    const double* L, Py_ssize_t stride, int width, double* totals, double* x
) noexcept nogil:
    cdef Py_ssize_t j, k
    for j in range(width - 1, -1, -1):
        x[j] = totals[j]
        for k in range(j):
            totals[k] -= L[k * stride + j] * totals[j]


cdef inline int shares_of(Step step, void* pool) noexcept nogil:
    if not pool:
        return 1
    return min((<ThreadPool>pool).size, step.width * (step.height - step.width) // SHARE_AREA)


cdef inline void forward_wide(Step step, void* pool) noexcept nogil:
    cdef Py_ssize_t i, first = 0
    cdef int shares = shares_of(step, pool)
    cdef Py_ssize_t end = step.width if shares > 1 else step.height
    cdef Step shared
    for i in range(end):
        step.work[i] = step.x[step.rows[i]]
    while step.width - first >= NARROW:
        forward_columns(step, first, NARROW, end)
        first += NARROW
    if step.width - first == 1:
        forward_columns(step, first, 1, end)
    elif step.width - first == 2:
        forward_columns(step, first, 2, end)
    elif step.width - first == 3:
        forward_columns(step, first, 3, end)
    for i in range(end):
        step.x[step.rows[i]] = step.work[i]
    if shares > 1:
        shared, shared.shares = step, shares
        (<ThreadPool>pool).run(forward_rectangle, &shared, shares)


cdef inline void backward_wide(Step step, void* pool) noexcept nogil:
    cdef Py_ssize_t i, first = step.width // NARROW * NARROW
    cdef int shares = shares_of(step, pool)
    cdef Py_ssize_t end = step.width if shares > 1 else step.height
    cdef double* x = step.x + step.rows[0]
    cdef Step shared
    for i in range(step.width, step.height):
        step.work[i] = step.x[step.rows[i]]
    for i in range(step.width):
        step.work[i] = x[i] / step.L[i * (step.height + 1)]
    if shares > 1:
        shared, shared.shares = step, shares
        (<ThreadPool>pool).run(backward_rectangle, &shared, shares)
    if step.width - first == 1:
        backward_columns(step, first, 1, end)
    elif step.width - first == 2:
        backward_columns(step, first, 2, end)
    elif step.width - first == 3:
        backward_columns(step, first, 3, end)
    while first:
        first -= NARROW
        backward_columns(step, first, NARROW, end)
    for i in range(step.width):
        x[i] = step.work[i]


cdef inline void forward_columns(
    Step step, Py_ssize_t first, int width, Py_ssize_t end
) noexcept nogil:
    cdef double known[NARROW]
    forward_triangle(
        step.L + first * (step.height + 1), step.height, width, step.work + first, known
    )
    subtract_columns(step, first, width, known, first + width, end)


cdef inline void backward_columns(
    Step step, Py_ssize_t first, int width, Py_ssize_t end
) noexcept nogil:
    cdef double totals[NARROW]
    subtract_products(step, first, width, totals, first + width, end)
    backward_triangle(
        step.L + first * (step.height + 1), step.height, width, totals, step.work + first
    )


cdef inline kernel forward_rectangle(void* job, int share, int worker) noexcept nogil:
    """One thread's part of the rows below the triangle."""
    cdef Step step = (<Step*>job)[0]
    cdef Py_ssize_t i, k, below = step.height - step.width
    cdef Py_ssize_t start = step.width + below * share // step.shares
    cdef Py_ssize_t end = step.width + below * (share + 1) // step.shares
    cdef unsigned int mode = flush_underflow()
    for i in range(start, end):
        step.work[i] = step.x[step.rows[i]]
    for k in range(step.width // NARROW):
        subtract_columns(step, k * NARROW, NARROW, step.work + k * NARROW, start, end)
    for k in range(step.width // NARROW * NARROW, step.width):
        subtract_columns(step, k, 1, step.work + k, start, end)
    for i in range(start, end):
        step.x[step.rows[i]] = step.work[i]
    restore_underflow(mode)


cdef inline kernel backward_rectangle(void* job, int share, int worker) noexcept nogil:
    """One thread's part of the columns, with their rows below the triangle."""
    cdef Step step = (<Step*>job)[0]
    cdef Py_ssize_t first = step.width * share // step.shares
    cdef Py_ssize_t last = step.width * (share + 1) // step.shares
    cdef unsigned int mode = flush_underflow()
    while last - first >= NARROW:
        subtract_products(step, first, NARROW, step.work + first, step.width, step.height)
        first += NARROW
    for first in range(first, last):
        subtract_products(step, first, 1, step.work + first, step.width, step.height)
    restore_underflow(mode)


cdef inline void subtract_columns(
    Step step, Py_ssize_t first, int width, const double* known, Py_ssize_t i, Py_ssize_t end
) noexcept nogil:
    """work[i:end] −= L[i:end, columns] known, for `width` columns from `first` on."""
    cdef const double* L = step.L + first * step.height
    cdef Py_ssize_t k, ahead = max(NARROW * step.height, AHEAD)
    cdef double factors[NARROW]
    cdef Pack total
    for k in range(width):
        factors[k] = known[k]
    while i + PACK <= end:
        total = pack_at(step.work + i)
        for k in range(width):
            prefetch(L + k * step.height + i + ahead)
            total -= pack_at(L + k * step.height + i) * factors[k]
        put_pack(step.work + i, total)
        i += PACK
    for i in range(i, end):
        for k in range(width):
            step.work[i] -= L[k * step.height + i] * factors[k]


cdef inline void subtract_products(
    Step step, Py_ssize_t first, int width, double* totals, Py_ssize_t start, Py_ssize_t end
) noexcept nogil:
    """totals = work[columns] − L[start:end, columns]ᵀ work[start:end]."""
    cdef const double* L = step.L + first * step.height
    cdef Py_ssize_t i, k, ahead = max(NARROW * step.height, AHEAD)
    cdef Pack packs[NARROW]
    cdef double parts[PACK]
    for k in range(width):
        packs[k] = ZEROS
    while end - PACK >= start:
        end -= PACK
        for k in range(width):
            prefetch(L + k * step.height + end - ahead)
            packs[k] += pack_at(L + k * step.height + end) * pack_at(step.work + end)
    for k in range(width):
        put_pack(parts, packs[k])
        totals[k] = step.work[first + k]
        for i in range(PACK):
            totals[k] -= parts[i]
    for i in range(end - 1, start - 1, -1):
        for k in range(width):
            totals[k] -= L[k * step.height + i] * step.work[i]
