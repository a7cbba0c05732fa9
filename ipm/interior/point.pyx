"""Iterates, and directions between them."""

cimport cython

from ipm._util._buffers cimport doubles, ints, new_doubles
from ipm.linalg._packs cimport Output, kernel
from ipm.linalg._vectors cimport BLOCK, add_multiple, dot


@cython.final
cdef class Steps:
    """The lengths of a step: of x and s, and of y and λ."""

    def __cinit__(self, double primal, double dual):
        self.primal, self.dual = primal, dual

    cpdef Steps capped(self):
        """No more than a full Newton step."""
        return Steps(min(1.0, self.primal), min(1.0, self.dual))

    cpdef double shorter(self):
        return min(self.primal, self.dual)


cdef class Point:
    """(x, y, s, λ), which change in place only. `xy` holds x and y in the KKT matrix's order."""

    def __init__(self, Py_ssize_t n, Py_ssize_t m, inequalities):
        kkt_row, sign, bound, first_row = self.inequalities = inequalities
        cdef Py_ssize_t count = len(kkt_row)
        self.xy, self.s, self.lam = new_doubles(n + m), new_doubles(count), new_doubles(count)
        self.vectors = Vectors(
            n, n + m, count, first_row, ints(kkt_row), doubles(sign, count), doubles(bound, count),
            doubles(self.xy), doubles(self.s), doubles(self.lam),
        )

    @property
    def x(self):
        return self.xy[:self.vectors.n]

    @property
    def y(self):
        return self.xy[self.vectors.n:]

    def advance(self, Direction direction not None, Steps steps not None):
        with nogil:
            move(self.vectors, direction.vectors, steps.primal, steps.dual)
        self.match_row_duals()

    cpdef void match_row_duals(self) noexcept:
        """An inequality row's y is its lower bound's λ minus its upper bound's."""
        cdef Vectors p = self.vectors
        cdef Py_ssize_t k
        for k in range(p.first_row, p.count):
            p.xy[p.kkt_row[k]] = 0.0
        for k in range(p.first_row, p.count):
            p.xy[p.kkt_row[k]] += p.sign[k] * p.lam[k]

    cpdef double gap_after(self, Direction direction, Steps steps):
        """λ·s after the steps."""
        cdef double total = 0.0
        with nogil:
            add_products(self.vectors, direction.vectors, steps.primal, steps.dual, &total)
        return total

    cpdef double product_after(self, Direction direction, Py_ssize_t k, double primal, double dual):
        """λs of inequality k after the steps."""
        return product(&self.vectors, &direction.vectors, k, primal, dual)


@cython.final
cdef class Direction(Point):
    """A Newton direction, with λΔs + sΔλ = `complementarity_rhs`.

    After the steps `to_boundary`, entry `blocking_s` of s and `blocking_lam` of λ reach zero.
    """

    def __init__(self, Py_ssize_t n, Py_ssize_t m, inequalities):
        Point.__init__(self, n, m, inequalities)
        self.complementarity_rhs, self.to_boundary = new_doubles(len(self.s)), Steps(0.0, 0.0)
        self.rhs = doubles(self.complementarity_rhs)

    cpdef aim(self, Point point, double target, Direction affine, double damping):
        """Set the complementarity right-hand side to target − λs − damping·ΔλΔs of `affine`."""
        with nogil:
            fill_aim(point.vectors, target, affine.vectors, damping, self.rhs)

    cpdef aim_into_box(self, Point point, Direction other, Steps steps, double low, double high):
        """Set it to the other's, plus what brings each λs after the steps into [low, high].

        No λs is asked to fall by more than `high`.
        """
        cdef Vectors p = point.vectors, d = other.vectors
        cdef const double* old_rhs = other.rhs
        cdef double* rhs = self.rhs
        cdef double reached, primal = steps.primal, dual = steps.dual
        cdef Py_ssize_t k
        with nogil:
            for k in range(p.count):
                reached = product(&p, &d, k, primal, dual)
                rhs[k] = old_rhs[k] + max(min(max(reached, low), high) - reached, -high)


cdef inline double product(
    const Vectors* p, const Vectors* d, Py_ssize_t k, double primal, double dual
) noexcept nogil:
    return (p.s[k] + primal * d.s[k]) * (p.lam[k] + dual * d.lam[k])


cdef kernel move(Vectors p, Vectors d, double primal, double dual) noexcept nogil:
    add_multiple(p.n, primal, d.xy, p.xy)
    add_multiple(p.order - p.n, dual, d.xy + p.n, p.xy + p.n)
    add_multiple(p.count, primal, d.s, p.s)
    add_multiple(p.count, dual, d.lam, p.lam)


cdef kernel add_products(
    Vectors p, Vectors d, double primal, double dual, double* total
) noexcept nogil:
    cdef double s[BLOCK]
    cdef double lam[BLOCK]
    cdef Py_ssize_t k, count, first = 0
    while first < p.count:
        count = min(BLOCK, p.count - first)
        for k in range(count):
            s[k] = p.s[first + k] + primal * d.s[first + k]
            lam[k] = p.lam[first + k] + dual * d.lam[first + k]
        total[0] += dot(count, s, lam)
        first += count


cdef kernel fill_aim(
    Vectors p, double target, Vectors d, double damping, Output rhs
) noexcept nogil:
    cdef Py_ssize_t k
    if damping == 0:
        for k in range(p.count):
            rhs[k] = target - p.lam[k] * p.s[k]
    else:
        for k in range(p.count):
            rhs[k] = target - p.lam[k] * p.s[k] - damping * d.lam[k] * d.s[k]
