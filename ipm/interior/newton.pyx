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


@cython.final
cdef class NewtonEquations:
    """The equations at `point` with `residuals`, both of which the method changes in place.

    `residuals` has the vectors `kkt` and `slack`, and the `size` that each KKT residual is measured
    by. A direction may leave `tolerance` times that. `lam` is λ as of the last `diagonals`.
    """

    def __init__(self, system, Point point not None, residuals):
        cdef Vectors p = point.vectors
        self.system, self.point, self.residuals, self.memory = system, point, residuals, Arena()
        diagonal, self.rhs_array = new_doubles(p.order), new_doubles(p.order)
        self.D_and_E, self.lam = (diagonal[:p.n], diagonal[p.n:]), new_doubles(p.count)
        self.diagonal, self.rhs = doubles(diagonal), doubles(self.rhs_array)
        self.inverse_s, self.factorised_lam = self.memory.doubles(p.count), doubles(self.lam)

    def diagonals(self):
        """D and E at the point. D, and E of an equality, are the caller's to regularise."""
        cdef Vectors p = self.point.vectors
        cdef double* diagonal = self.diagonal
        cdef double* inverse_s = self.inverse_s
        cdef Py_ssize_t j, k
        with nogil:
            memset(diagonal, 0, p.order * sizeof(double))
            memcpy(self.factorised_lam, p.lam, p.count * sizeof(double))
            for k in range(p.count):
                inverse_s[k] = 1.0 / p.s[k]
            for k in range(p.count):
                diagonal[p.kkt_row[k]] += p.lam[k] * inverse_s[k]
            for j in range(p.n, p.order):
                if diagonal[j] > 0:
                    diagonal[j] = 1.0 / diagonal[j]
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
        with nogil:
            self.eliminate(kkt, slack, direction.rhs)
        self.system.solve(self.rhs_array, direction.xy, self.residuals.size, self.tolerance)
        self.recover(slack, direction)

    cdef void eliminate(
        self, const double* kkt, const double* slack, const double* products
    ) noexcept nogil:
        """The right-hand side that is left without Δs and Δλ."""
        cdef Vectors p = self.point.vectors
        cdef const double* lam = self.factorised_lam
        cdef Py_ssize_t j, k
        cdef double pull
        memcpy(self.rhs, kkt, p.order * sizeof(double))
        for k in range(p.count):
            j = p.kkt_row[k]
            pull = p.sign[k] * (products[k] + lam[k] * slack[k]) * self.inverse_s[k]
            self.rhs[j] += -pull if k < p.first_row else pull * self.diagonal[j]

    cdef recover(self, const double* slack, Direction direction):
        """Δs and Δλ from (Δx, Δy), and the steps that first bring an s and a λ to 0."""
        cdef Vectors d = direction.vectors
        cdef const double* products = direction.rhs
        cdef const double* lam = self.factorised_lam
        cdef const double* inverse_s = self.inverse_s
        cdef Py_ssize_t j, k, first_s = 0, first_lam = 0
        cdef double move, slack_move, lam_move, primal = 1e-30, dual = 1e-30
        with nogil:
            for k in range(d.count):
                j = d.kkt_row[k]
                # A row's move comes from Δy: AΔx would carry errors larger than an active slack.
                move = d.xy[j] if k < d.first_row else self.rhs[j] - self.diagonal[j] * d.xy[j]
                slack_move = d.sign[k] * move - slack[k]
                lam_move = (products[k] - lam[k] * slack_move) * inverse_s[k]
                if -slack_move * inverse_s[k] > primal:
                    primal, first_s = -slack_move * inverse_s[k], k
                if -lam_move > dual * lam[k]:
                    dual, first_lam = -lam_move / lam[k], k
                d.s[k], d.lam[k] = slack_move, lam_move
        direction.to_boundary = Steps(1.0 / primal, 1.0 / dual)
        direction.blocking_s, direction.blocking_lam = first_s, first_lam
