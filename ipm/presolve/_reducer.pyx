"""The one compiled module of presolve: the program under reduction, and the way back from it."""

import numpy as np

cimport cython
from libc.math cimport fabs
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport free

from ipm.presolve._lines cimport Entry, Line, Lines, free_lines, link
from ipm.presolve._model cimport RULE_COUNT, Activity, Model
from ipm.presolve._queues cimport empty_queues
from ipm.presolve._tape cimport Solution, Tape, play_backwards
from ipm.presolve._tolerances cimport denoised
from ipm.presolve.rules.implied_free_column cimport remove_implied_free_columns
from ipm.presolve.rules.implied_row cimport remove_implied_rows
from ipm.presolve.rules.parallel_column cimport remove_parallel_columns
from ipm.presolve.rules.parallel_row cimport remove_parallel_rows
from ipm.presolve.rules.priced_out_column cimport remove_priced_out_columns
from ipm.presolve.rules.slack_column cimport remove_if_slack
from ipm.presolve.rules.stray_entry cimport remove_stray_entries

# Entries that substitutions may search, per entry of the program: more finds a few more
# reductions among dense rows and columns, at a cost in time.
cdef int64_t WORK_PER_ENTRY = 100


cdef class History:
    """The steps of one presolve."""

    cdef Tape tape

    def __dealloc__(self):
        free(self.tape.steps)
        free(self.tape.terms)

    def undo(self, double[::1] x, double[::1] y, double[::1] z, double weight):
        """Complete, in place, a solution that is zero wherever a row or column was removed."""
        cdef Solution solution = Solution(&x[0], &y[0], &z[0], weight)
        with nogil:
            play_backwards(&self.tape, &solution)


@cython.no_gc
cdef class Reducer:
    """A minimisation whose rows and columns keep their numbers while rules remove some."""

    cdef Model model
    cdef readonly History history
    cdef list memory

    def __cinit__(self, program, knobs):
        cdef Model* model = &self.model
        cdef const int[::1] indptr = program.A.indptr, indices = program.A.indices
        cdef const double[::1] data = program.A.data
        cdef Py_ssize_t m = program.A.shape[0], n = program.A.shape[1], count = indptr[n]
        cdef Entry* entries
        for k, v in enumerate(knobs):
            model.knob[k] = v
        self.history, self.memory = History(), []
        model.tape, model.offset = &self.history.tape, program.offset
        model.budget = WORK_PER_ENTRY * (count + 1000)
        self.set_lines(&model.rows, program.row_lower, program.row_upper, np.zeros(m))
        self.set_lines(&model.cols, program.col_lower, program.col_upper, program.c)
        model.activity = <Activity*>self.zeros(m * sizeof(Activity))
        model.slacks_taken = <char*>self.zeros(m)
        model.has_new_bounds = <char*>self.zeros(n)
        model.row_hash = <uint64_t*>self.zeros(m * sizeof(uint64_t))
        model.col_hash = <uint64_t*>self.zeros(n * sizeof(uint64_t))
        model.scattered = <double*>self.zeros(max(m, n) * sizeof(double))
        entries = <Entry*>self.zeros(2 * count * sizeof(Entry))
        with nogil:
            load_matrix(model, &indptr[0], &indices[0], &data[0], entries)

    def __dealloc__(self):
        free_lines(&self.model.rows)
        free_lines(&self.model.cols)

    cdef void* zeros(self, Py_ssize_t size) except NULL:
        cdef unsigned char[::1] block = np.zeros(size + 1, np.uint8)
        self.memory.append(block)
        return &block[0]

    cdef set_lines(
        self, Lines* lines, const double[:] lower, const double[:] upper, const double[:] cost
    ):
        cdef Py_ssize_t k, count = lower.shape[0]
        lines.line = <Line*>self.zeros(count * sizeof(Line))
        lines.queue = <int*>self.zeros(count * sizeof(int))
        lines.count = count
        for k in range(count):
            lines.line[k].lower, lines.line[k].upper = lower[k], upper[k]
            lines.line[k].cost, lines.line[k].changes = cost[k], 1

    def apply_cheap_rules(self):
        with nogil:
            empty_queues(&self.model)

    def remove_implied_free_columns(self):
        with nogil:
            remove_implied_free_columns(&self.model)

    def remove_parallel_rows(self):
        with nogil:
            remove_parallel_rows(&self.model, size_of(&self.model.rows).lines)

    def remove_parallel_columns(self):
        with nogil:
            remove_parallel_columns(&self.model, size_of(&self.model.cols).lines)

    def remove_implied_rows(self):
        with nogil:
            remove_implied_rows(&self.model)

    def remove_priced_out_columns(self):
        with nogil:
            remove_priced_out_columns(&self.model)

    def remove_costly_slacks(self):
        cdef int j
        with nogil:
            for j in range(self.model.cols.count):
                if self.model.cols.line[j].count == 1 and not self.model.cols.line[j].is_removed:
                    remove_if_slack(&self.model, j)

    @property
    def applied(self):
        """How often each rule was applied."""
        return [self.model.applied[rule] for rule in range(<int>RULE_COUNT)]

    @property
    def offset(self):
        return self.model.offset

    @property
    def size(self):
        """The rows, columns and entries that are left."""
        cdef Size rows = size_of(&self.model.rows)
        return rows.lines, size_of(&self.model.cols).lines, rows.entries

    def write_lines(self, bint columns, int[::1] kept, double[:, ::1] values):
        """The original numbers of the rows or columns left; and lower, upper and cost."""
        cdef const Lines* lines = &self.model.cols if columns else &self.model.rows
        cdef int k, place = 0
        with nogil:
            for k in range(lines.count):
                if not lines.line[k].is_removed:
                    kept[place] = k
                    values[0, place], values[1, place] = lines.line[k].lower, lines.line[k].upper
                    values[2, place] = lines.line[k].cost
                    place += 1

    def write_matrix(self, int[::1] indptr, int[::1] indices, double[::1] data):
        """The matrix that is left, in CSC form with sorted indices."""
        cdef int* cursor = <int*>self.zeros(self.model.cols.count * sizeof(int))
        with nogil:
            store_matrix(&self.model, cursor, &indptr[0], &indices[0], &data[0])


def reduced_costs(program, const double[::1] y, double weight, const int[::1] place, double[::1] z):
    """z[place] = weight·c − Aᵀy, and exactly zero where only rounding would give it a sign."""
    cdef const int[::1] indptr = program.A.indptr, indices = program.A.indices
    cdef const double[::1] data = program.A.data
    cdef const double[:] c = program.c
    cdef Py_ssize_t j, p
    cdef double term, total, size
    with nogil:
        for j in range(place.shape[0]):
            total = weight * c[j]
            size = fabs(total)
            for p in range(indptr[j], indptr[j + 1]):
                term = data[p] * y[indices[p]]
                total -= term
                size += fabs(term)
            z[place[j]] = denoised(total, size)


cdef struct Size:
    int lines
    int64_t entries


cdef Size size_of(const Lines* lines) noexcept nogil:
    cdef Size size = Size(0, 0)
    cdef int k
    for k in range(lines.count):
        if not lines.line[k].is_removed:
            size.lines += 1
            size.entries += lines.line[k].count
    return size


cdef void load_matrix(
    Model* model, const int* indptr, const int* indices, const double* data, Entry* entries
) noexcept nogil:
    cdef Line* rows = model.rows.line
    cdef Line* cols = model.cols.line
    cdef int i, j, p
    for p in range(indptr[model.cols.count]):
        rows[indices[p]].capacity += 1
    for i in range(model.rows.count):
        rows[i].entries = entries
        entries += rows[i].capacity
    for j in range(model.cols.count):
        cols[j].entries, cols[j].capacity = entries + indptr[j], indptr[j + 1] - indptr[j]
        for p in range(indptr[j], indptr[j + 1]):
            link(&rows[indices[p]], &cols[j], indices[p], j, data[p])
    for i in range(model.rows.count):
        remove_stray_entries(model, i)


cdef void store_matrix(
    const Model* model, int* cursor, int* indptr, int* indices, double* data
) noexcept nogil:
    cdef const Line* row
    cdef int i, j, p, place = 0
    indptr[0] = 0
    for j in range(model.cols.count):
        if not model.cols.line[j].is_removed:
            cursor[j] = indptr[place]
            indptr[place + 1] = indptr[place] + model.cols.line[j].count
            place += 1
    place = 0
    for i in range(model.rows.count):
        row = &model.rows.line[i]
        if not row.is_removed:
            for p in range(row.count):
                j = row.entries[p].index
                indices[cursor[j]], data[cursor[j]] = place, row.entries[p].value
                cursor[j] += 1
            place += 1
