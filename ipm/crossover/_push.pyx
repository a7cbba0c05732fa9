"""The pushes: from an optimal pair to a basic one, a variable at a time, staying optimal."""

from libc.math cimport INFINITY, fabs

from ipm.crossover._side cimport Stop, Variable
from ipm.crossover._tableau cimport Tableau, is_basic

# A smaller pivot would spoil the basis. What it fails to block, the simplex method puts right.
cdef double LEAST_PIVOT = 1e-6
# A bound this many times farther off than the value is large stands for "no bound".
cdef double REMOTE = 1e6


def push_duals(Tableau tableau, const int[::1] variables):
    """Bring each basic variable's z to zero, or swap it for a variable whose z gets there first."""
    cdef int k
    with nogil:
        for k in range(variables.shape[0]):
            while is_basic(tableau, variables[k]) and not push_dual(tableau, variables[k]):
                pass
            tableau.clock.poll()


def push_primals(Tableau tableau, const int[::1] variables):
    """Bring each nonbasic x to a bound, or swap it for a variable that gets to one first."""
    cdef int k
    with nogil:
        for k in range(variables.shape[0]):
            while not is_basic(tableau, variables[k]) and not push_primal(tableau, variables[k]):
                pass
            tableau.clock.poll()


cdef int push_dual(Tableau tableau, int k) except -1 nogil:
    """Returns False if the push must be tried again, on the new factors that it has made."""
    cdef Variable* z = tableau.dual.variable
    tableau.find_row(k)
    cdef Stop stop = tableau.dual.ratio_test(tableau.row, -z[k].value, LEAST_PIVOT)
    if stop.index >= 0 and not tableau.exchange(k, stop.index, stop.rate):
        return False
    tableau.dual.move(tableau.row, stop.step)
    z[k].value += stop.step
    if stop.index >= 0:
        z[stop.index].value = 0
    return True


cdef int push_primal(Tableau tableau, int k) except -1 nogil:
    """Returns False if the push must be tried again, on the new factors that it has made."""
    cdef Variable* x = &tableau.primal.variable[k]
    cdef double target = resting_place(x), distance = target - x.value
    cdef Stop stop, back
    tableau.find_column(k)
    stop = tableau.primal.ratio_test(tableau.column, distance, LEAST_PIVOT)
    if fabs(stop.step) > REMOTE * (1 + fabs(x.value)):
        # Going there would round away the other values, so try the other way.
        back = tableau.primal.ratio_test(tableau.column, -stop.step, LEAST_PIVOT)
        if back.index >= 0:
            stop = back
    if stop.index >= 0 and not tableau.exchange(stop.index, k, -stop.rate):
        return False
    tableau.primal.move(tableau.column, stop.step)
    if stop.index >= 0:
        x.value += stop.step
        tableau.place(stop.index, stop.bound)
    else:
        tableau.place(k, target)
    return True


cdef inline double resting_place(const Variable* x) noexcept nogil:
    """The nearer bound, or zero for a free variable."""
    if x.lower == -INFINITY and x.upper == INFINITY:
        return 0
    return x.lower if x.value - x.lower <= x.upper - x.value else x.upper
