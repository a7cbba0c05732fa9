"""Newton's equations for (x, y, s, λ), reduced to the Newton system.

    AᵀΔy + Σ sign·Δλ = KKT residual      for a column
                 AΔx = KKT residual      for an equality
    sign·Δvalue − Δs = slack residual     for an inequality
           λΔs + sΔλ = complementarity_rhs

Eliminating Δs and Δλ leaves D = Σ λ/s for a column, and E = 1/Σ(λ/s) for an inequality row.
Wright (1997), chapter 11.
"""

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.string cimport memcpy, memset

from ipm._util._buffers cimport Arena, doubles, new_doubles
from ipm.interior.point cimport Direction, Point, Steps, Vectors
from ipm.linalg._packs cimport kernel
from ipm.linalg._vectors cimport BLOCK, largest

# The entry that a direction takes to zero first, and the share of it that a full step takes away.
cdef struct Blocker:
    double fall
    Py_ssize_t index


@cython.final
cdef class NewtonEquations:
    """The equations at `point` with `residuals`, both of which the method changes in place.

    `residuals` has the vectors `kkt` and `slack`, and the `size` that each KKT residual is measured
    by. A direction may leave `tolerance` times that. `lam` is λ as of the last `diagonals`.
    """

    def __init__(self, system, Point point not None, residuals):
        cdef Vectors p = point.vectors
        self.system, self.point, self.residuals, self.memory = system, point, residuals, Arena()
        diagonal, self.rhs = new_doubles(p.order), new_doubles(p.order)
        self.D_and_E, self.lam = (diagonal[:p.n], diagonal[p.n:]), new_doubles(p.count)
        self.reduced = Reduced(
            doubles(diagonal), doubles(self.rhs), doubles(self.lam), self.memory.doubles(p.count)
        )

    def diagonals(self):
        """D and E at the point. D, and E of an equality, are the caller's to regularise."""
        with nogil:
            fill_diagonals(self.point.vectors, self.reduced)
        return self.D_and_E

    cpdef Direction new_direction(self):
        cdef Vectors p = self.point.vectors
        return Direction(p.n, p.order - p.n, self.point.inequalities)

    cpdef solve(self, Direction direction, excess=None):
        """Fill the direction that goes with its `complementarity_rhs`.

        It removes the KKT and slack residuals of the point, or else the two in `excess`.
        """
        PyErr_CheckSignals()  # The loops above this one are compiled too.
        kkt_array, slack_array = excess or (self.residuals.kkt, self.residuals.slack)
        cdef const double* kkt = doubles(kkt_array, self.point.vectors.order)
        cdef const double* slack = doubles(slack_array, self.point.vectors.count)
        cdef Vectors d = direction.vectors
        cdef Blocker by_s = Blocker(1e-30, 0), by_lam = by_s
        with nogil:
            eliminate(d, self.reduced, kkt, slack, direction.rhs)
        self.system.solve(self.rhs, direction.xy, self.residuals.size, self.tolerance)
        with nogil:
            recover(d, self.reduced, slack, direction.rhs, &by_s, &by_lam)
        direction.to_boundary = Steps(1.0 / by_s.fall, 1.0 / by_lam.fall)
        direction.blocking_s, direction.blocking_lam = by_s.index, by_lam.index


cdef kernel fill_diagonals(Vectors p, Reduced r) noexcept nogil:
    cdef Py_ssize_t j, k
    memset(r.diagonal, 0, p.order * sizeof(double))
    for k in range(p.count):
        r.lam[k], r.inverse_s[k] = p.lam[k], 1.0 / p.s[k]
    for k in range(p.count):
        r.diagonal[p.kkt_row[k]] += r.lam[k] * r.inverse_s[k]
    for j in range(p.n, p.order):
        if r.diagonal[j] > 0:
            r.diagonal[j] = 1.0 / r.diagonal[j]


cdef kernel eliminate(
    Vectors d, Reduced r, const double* kkt, const double* slack, const double* products
) noexcept nogil:
    """The right-hand side that is left without Δs and Δλ."""
    cdef double pull[BLOCK]
    cdef Py_ssize_t k, first, last = 0
    memcpy(r.rhs, kkt, d.order * sizeof(double))
    while last < d.count:
        first, last = last, min(last + BLOCK, d.count)
        for k in range(first, last):
            pull[k - first] = d.sign[k] * (products[k] + r.lam[k] * slack[k]) * r.inverse_s[k]
        for k in range(first, min(last, d.first_row)):
            r.rhs[d.kkt_row[k]] -= pull[k - first]
        for k in range(max(first, d.first_row), last):
            r.rhs[d.kkt_row[k]] += pull[k - first] * r.diagonal[d.kkt_row[k]]


cdef kernel recover(
    Vectors d,
    Reduced r,
    const double* slack,
    const double* products,
    Blocker* by_s,
    Blocker* by_lam,
) noexcept nogil:
    """Δs and Δλ from (Δx, Δy), and which of each falls fastest."""
    cdef double move[BLOCK]
    cdef double s_fall[BLOCK]
    cdef double lam_fall[BLOCK]
    cdef Py_ssize_t j, k, first, last = 0
    while last < d.count:
        first, last = last, min(last + BLOCK, d.count)
        for k in range(first, min(last, d.first_row)):
            move[k - first] = d.xy[d.kkt_row[k]]
        # A row's move comes from Δy: AΔx would carry errors larger than an active slack.
        for k in range(max(first, d.first_row), last):
            j = d.kkt_row[k]
            move[k - first] = r.rhs[j] - r.diagonal[j] * d.xy[j]
        for k in range(first, last):
            d.s[k] = d.sign[k] * move[k - first] - slack[k]
            s_fall[k - first] = -d.s[k] * r.inverse_s[k]
        for k in range(first, last):
            d.lam[k] = (products[k] - r.lam[k] * d.s[k]) * r.inverse_s[k]
            lam_fall[k - first] = -d.lam[k] / r.lam[k]
        note_fastest(by_s, s_fall, first, last)
        note_fastest(by_lam, lam_fall, first, last)


cdef inline void note_fastest(
    Blocker* blocker, const double* fall, Py_ssize_t first, Py_ssize_t last
) noexcept nogil:
    cdef double fastest = largest(last - first, fall, blocker.fall)
    if fastest > blocker.fall:
        blocker[0] = Blocker(fastest, first)
        while fall[blocker.index - first] != fastest:
            blocker.index += 1
