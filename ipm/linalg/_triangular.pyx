"""Solves with L, D and Lᵀ.

Lanes of whole subtrees run side by side, each on its own copy of the vector. They meet in the
trunk, the panels above them, where threads share the rectangle of each large panel instead.
"""

cimport cython
from scipy.linalg.cython_blas cimport dgemv

import numpy as np

from ipm.linalg._layout cimport Layout, Panel
from ipm.linalg._team cimport Task, Team

cdef enum:
    NARROW = 4  # this many columns are handled at once without BLAS, in registers
    # Entries of a rectangle that repay a call to BLAS, and that repay calling another thread.
    BLAS_AREA = 600
    SHARE_AREA = 8000

# A panel, with the vector that it acts on and room for one entry per row.
cdef struct Step:
    const double* L
    const int* rows
    int column, width, height
    double* x
    double* room
    int shares


@cython.final
cdef class Substitution:
    """Lane t takes the panels `sequence[bounds[t] : bounds[t + 1]]`; the last is the trunk."""

    cdef Layout layout
    cdef Team team
    cdef const double[::1] factor
    cdef const int[::1] sequence, bounds
    cdef int[::1] columns, originals, column_bounds  # in the order of the sequence
    cdef double[:, ::1] copies
    cdef double* vector
    cdef int lanes

    def __init__(self, Layout layout, factor, const int[::1] permutation, schedule, Team team):
        self.layout, self.factor, self.team = layout, factor, team
        self.sequence, self.bounds = schedule
        self.lanes = self.bounds.shape[0] - 2
        self.copies = np.empty((self.lanes + 1, layout.size + layout.tallest + 8))
        self.columns, self.originals = np.empty((2, layout.size), np.int32)
        self.column_bounds = np.zeros(self.lanes + 2, np.int32)
        cdef int lane, k, column, count = 0
        cdef const Panel* panel
        for lane in range(self.lanes + 1):
            for k in range(self.bounds[lane], self.bounds[lane + 1]):
                panel = &layout.panels[self.sequence[k]]
                for column in range(panel.column, panel.column + panel.width):
                    self.columns[count], self.originals[count] = column, permutation[column]
                    count += 1
            self.column_bounds[lane + 1] = count

    def solve(self, double[::1] vector):
        if vector.shape[0] != self.layout.size:
            raise ValueError(f"there are {vector.shape[0]} values for {self.layout.size} rows")
        cdef double* x = &self.copies[0, 0]
        cdef int lane, k, trunk = self.lanes
        cdef int threads = 1 if self.team is None else self.team.size
        self.vector = &vector[0]
        with nogil:
            if self.lanes:
                self.team.run(forward_lane, <void*>self, self.lanes)
            self.read(trunk, x)
            for lane in range(1, self.lanes + 1):
                for k in range(self.column_bounds[trunk], self.layout.size):
                    x[self.columns[k]] += self.copies[lane, self.columns[k]]
            self.forward(trunk, x, threads)
            self.backward(trunk, x, threads)
            self.write(trunk, x)
            if self.lanes:
                self.team.run(backward_lane, <void*>self, self.lanes)

    cdef void read(self, int lane, double* x) noexcept nogil:
        cdef int k
        for k in range(self.column_bounds[lane], self.column_bounds[lane + 1]):
            x[self.columns[k]] = self.vector[self.originals[k]]

    cdef void write(self, int lane, const double* x) noexcept nogil:
        cdef int k
        for k in range(self.column_bounds[lane], self.column_bounds[lane + 1]):
            self.vector[self.originals[k]] = x[self.columns[k]]

    cdef void start_lane(self, int lane) noexcept nogil:
        cdef double* x = &self.copies[lane + 1, 0]
        cdef int k
        for k in range(self.column_bounds[self.lanes], self.layout.size):
            x[self.columns[k]] = 0
        self.read(lane, x)
        self.forward(lane, x, 1)

    cdef void finish_lane(self, int lane) noexcept nogil:
        cdef double* x = &self.copies[lane + 1, 0]
        cdef int k
        for k in range(self.column_bounds[self.lanes], self.layout.size):
            x[self.columns[k]] = self.copies[0, self.columns[k]]
        self.backward(lane, x, 1)
        self.write(lane, x)

    cdef inline Step step(self, int k, double* x) noexcept nogil:
        cdef const Panel* panel = &self.layout.panels[self.sequence[k]]
        return Step(
            &self.factor[panel.values], self.layout.rows + panel.rows,
            panel.column, panel.width, panel.height, x, x + self.layout.size, 1,
        )

    cdef void forward(self, int lane, double* x, int threads) noexcept nogil:
        """x ← L⁻¹x."""
        cdef Step step
        cdef int k
        for k in range(self.bounds[lane], self.bounds[lane + 1]):
            step = self.step(k, x)
            if step.width == 1:
                forward_narrow(step, step.height, 0, 1)
            elif not is_large(step):
                forward_by_loops(step, step.height)
            else:
                forward_by_loops(step, step.width)
                self.share(forward_rectangle, step, threads)

    cdef void backward(self, int lane, double* x, int threads) noexcept nogil:
        """x ← L⁻ᵀD⁻¹x."""
        cdef Step step
        cdef int k, i
        for k in range(self.bounds[lane + 1] - 1, self.bounds[lane] - 1, -1):
            step = self.step(k, x)
            if step.width == 1:
                x[step.column] /= step.L[0]
                backward_narrow(step, step.height, 0, 1)
                continue
            for i in range(step.width):
                x[step.column + i] /= step.L[i * (step.height + 1)]
            if not is_large(step):
                backward_by_loops(step, step.height)
            else:
                for i in range(step.width, step.height):
                    step.room[i] = x[step.rows[i]]
                self.share(backward_rectangle, step, threads)
                backward_by_loops(step, step.width)

    cdef void share(self, Task task, Step step, int threads) noexcept nogil:
        step.shares = min(threads, step.width * (step.height - step.width) // SHARE_AREA)
        if step.shares > 1:
            self.team.run(task, &step, step.shares)
        else:
            step.shares = 1
            task(&step, 0, 0)


cdef void forward_lane(void* job, int lane, int member) noexcept nogil:
    (<Substitution>job).start_lane(lane)


cdef void backward_lane(void* job, int lane, int member) noexcept nogil:
    (<Substitution>job).finish_lane(lane)


cdef inline bint is_large(Step step) noexcept nogil:
    return step.width > NARROW and step.width * (step.height - step.width) > BLAS_AREA


cdef void forward_rectangle(void* job, int share, int member) noexcept nogil:
    cdef Step* step = <Step*>job
    cdef Py_ssize_t i, below = step.height - step.width
    cdef int first = step.width + below * share // step.shares, unit = 1
    cdef int count = step.width + below * (share + 1) // step.shares - first
    cdef double one = 1, zero = 0
    dgemv(
        "N", &count, &step.width, &one, <double*>step.L + first, &step.height,
        step.x + step.column, &unit, &zero, step.room + first, &unit,
    )
    for i in range(first, first + count):
        step.x[step.rows[i]] -= step.room[i]


cdef void backward_rectangle(void* job, int share, int member) noexcept nogil:
    cdef Step* step = <Step*>job
    cdef int first = step.width * share // step.shares, below = step.height - step.width, unit = 1
    cdef int count = step.width * (share + 1) // step.shares - first
    cdef double one = 1, minus = -1
    dgemv(
        "T", &below, &count, &minus, <double*>step.L + first * step.height + step.width,
        &step.height, step.room + step.width, &unit, &one, step.x + step.column + first, &unit,
    )


cdef inline void forward_by_loops(Step step, int end) noexcept nogil:
    """The panel's rows before `end`. Each call has a constant width, and so its own loop."""
    cdef int first = 0
    while step.width - first >= NARROW:
        forward_narrow(step, end, first, NARROW)
        first += NARROW
    if step.width - first == 1:
        forward_narrow(step, end, first, 1)
    elif step.width - first == 2:
        forward_narrow(step, end, first, 2)
    elif step.width - first == 3:
        forward_narrow(step, end, first, 3)


cdef inline void backward_by_loops(Step step, int end) noexcept nogil:
    cdef int first = step.width // NARROW * NARROW
    if step.width - first == 1:
        backward_narrow(step, end, first, 1)
    elif step.width - first == 2:
        backward_narrow(step, end, first, 2)
    elif step.width - first == 3:
        backward_narrow(step, end, first, 3)
    while first:
        first -= NARROW
        backward_narrow(step, end, first, NARROW)


cdef inline void forward_narrow(Step step, int end, Py_ssize_t first, int width) noexcept nogil:
    cdef Py_ssize_t i, j, k, stride = step.height
    cdef const double* L = step.L + first * stride
    cdef double* x = step.x + step.column + first
    cdef double known[NARROW]
    cdef double total
    for j in range(width):
        known[j] = x[j]
        for k in range(j):
            known[j] -= L[k * stride + first + j] * known[k]
        x[j] = known[j]
    for i in range(first + width, end):
        total = L[i] * known[0]
        for k in range(1, width):
            total += L[k * stride + i] * known[k]
        step.x[step.rows[i]] -= total


cdef inline void backward_narrow(Step step, int end, Py_ssize_t first, int width) noexcept nogil:
    cdef Py_ssize_t i, j, k, stride = step.height
    cdef const double* L = step.L + first * stride
    cdef double* x = step.x + step.column + first
    cdef double totals[NARROW]
    cdef double known
    for k in range(width):
        totals[k] = x[k]
    # The nearest rows come last: they were solved last, and the others need not wait for them.
    for i in range(end - 1, first + width - 1, -1):
        known = step.x[step.rows[i]]
        for k in range(width):
            totals[k] -= L[k * stride + i] * known
    for j in range(width - 1, -1, -1):
        x[j] = totals[j]
        for k in range(j):
            totals[k] -= L[k * stride + first + j] * totals[j]
