"""The basic solution, computed from the program's own data with iterative refinement."""

from ipm.crossover._lines cimport Entry, Line, put
from ipm.crossover._side cimport Variable, nearest_feasible
from ipm.crossover._tableau cimport Tableau, is_basic

# The first solve, and corrections from residuals summed in extended precision.
cdef int SOLVES = 3
# Dropping these changes nothing, and avoids slow subnormal numbers.
cdef double UNDERFLOW = 1e-100


def recompute(Tableau tableau, const double[::1] cost):
    """Solve B x = −N x for the basic x and Bᵀy = c for y, and set z = c − [A −I]ᵀy."""
    with nogil:
        recompute_primal(tableau)
        recompute_dual(tableau, &cost[0])


def refactorise(Tableau tableau):
    """Make new factors, if there have been updates."""
    if tableau.factors.slots > tableau.factors.rows:
        with nogil:
            tableau.refactorise()


cdef void recompute_primal(Tableau tableau) noexcept nogil:
    cdef Variable* x = tableau.primal.variable
    cdef Line* residual = tableau.row
    cdef int k, _
    for k in range(tableau.primal.size):
        tableau.place(k, 0 if is_basic(tableau, k) else nearest_feasible(&x[k]))
    for _ in range(SOLVES):
        residual.count = 0
        for k in range(tableau.rows.size):
            put(residual, k, remainder(0, &tableau.rows.line[k], x))
        tableau.factors.solve(residual, UNDERFLOW, tableau.column)
        tableau.primal.move(tableau.column, 1)
    tableau.spike_of = -1


cdef void recompute_dual(Tableau tableau, const double* cost) noexcept nogil:
    cdef Variable* z = tableau.dual.variable
    cdef int k, _, structurals = tableau.cols.size - tableau.rows.size
    cdef Variable* y = z + structurals  # a slack's reduced cost is its row's multiplier
    cdef Line* residual = tableau.row
    cdef Entry entry
    for k in range(tableau.rows.size):
        y[k].value = 0
    for _ in range(SOLVES):
        residual.count = 0
        for k in range(structurals):
            if is_basic(tableau, k):
                put(residual, k, remainder(cost[k], &tableau.cols.line[k], y))
        tableau.factors.solve_transposed(residual, UNDERFLOW, tableau.inverse_row)
        for entry in tableau.inverse_row.entries[:tableau.inverse_row.count]:
            if not is_basic(tableau, structurals + entry.index):
                y[entry.index].value += entry.value
    for k in range(structurals):
        z[k].value = 0 if is_basic(tableau, k) else remainder(cost[k], &tableau.cols.line[k], y)
    tableau.eta_of = -1


cdef inline double remainder(double start, const Line* line, const Variable* v) noexcept nogil:
    """start − line · v"""
    cdef long double total = start
    cdef Entry entry
    for entry in line.entries[:line.count]:
        total -= <long double>entry.value * v[entry.index].value
    return <double>total
