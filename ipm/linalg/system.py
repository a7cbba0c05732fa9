"""The Newton system that every method solves.

[ −D  Aᵀ ] [Δx]
[  A  E  ] [Δy] = rhs
"""

from __future__ import annotations

import numpy as np

from ipm.arrays import Mask, Vector
from ipm.linalg.coupling import Coupling
from ipm.linalg.factorisation import factorisation
from ipm.linalg.forms import BY_COLUMNS, cheapest_form
from ipm.linalg.threads import Workers
from ipm.result import LinearSolver
from ipm.stopwatch import Stopwatch

MAX_REFINEMENTS = 4


class NewtonSystem:
    """K + diag(−D, E), analysed once. `K.data` may be refilled before an `update`."""

    def __init__(
        self,
        K: Coupling,
        n: int,
        is_equality: Mask,
        linear_solver: str,
        workers: Workers,
        stopwatch: Stopwatch,
    ) -> None:
        self._n, self._stopwatch = n, stopwatch
        with stopwatch("analyse"):
            form, analysis = cheapest_form(K, n, is_equality, definite=linear_solver == "cholmod")
            # Negated, the normal equations by columns are positive definite too.
            self._sign = -1.0 if form.name == BY_COLUMNS else 1.0
            is_column = np.flatnonzero(~form.is_eliminated) < n
            signs = np.where(is_column, -self._sign, self._sign).astype(np.int8)
            kind = linear_solver if linear_solver != "auto" else "builtin"
            self._factor = factorisation(form.pattern, analysis, signs, kind, workers)
        self._schur, self._pattern = form.schur, form.pattern
        self.description = LinearSolver(f"{form.name}, {analysis.ordering}, {self._factor.name}")
        self.description.nonzeros, self.description.flops = analysis.nonzeros, analysis.flops
        self.solves_per_factorisation = (analysis.factor_cost + 40 * form.terms + 1) / (analysis.solve_cost + 1 + 20 * len(K.data))
        self._values = np.empty(len(form.pattern.indices))
        self._reduced = np.empty(len(signs))
        self._diagonal, self._residual, self._correction = np.zeros((3, len(K.indptr) - 1))

    def update(self, D: Vector, E: Vector) -> None:
        """Factorise for new positive diagonals."""
        with self._stopwatch("assemble"):
            np.negative(D, out=self._diagonal[: self._n])
            self._diagonal[self._n :] = E
            self._schur.assemble(self._diagonal, self._sign, *self._pattern, self._values)
        with self._stopwatch("factorise"):
            self.repaired = self._factor.factorise(self._values)
        self._is_trusted = False

    def solve(self, rhs: Vector, solution: Vector, size: Vector, tolerance: float) -> None:
        """Fill `solution`, refining until no equation's residual exceeds tolerance·size.

        A factor whose first solve needs no refinement is trusted until the next `update`.
        """
        with self._stopwatch("solve"):
            self._substitute(rhs, solution)
            if self._is_trusted:
                return
            error = self._error(rhs, solution, size)
            self._is_trusted = error <= 0.1 * tolerance
            for _ in range(MAX_REFINEMENTS):
                if not error > tolerance:
                    break
                self._substitute(self._residual, self._correction)
                solution += self._correction
                previous, error = error, self._error(rhs, solution, size)
                if not error < previous:
                    solution -= self._correction
                if not error < 0.5 * previous:
                    break

    def _substitute(self, rhs: Vector, solution: Vector) -> None:
        self._schur.condense(rhs, self._sign, solution, self._reduced)
        self._factor.solve(self._reduced)
        self._schur.expand(rhs, self._reduced, solution)

    def _error(self, rhs: Vector, solution: Vector, size: Vector) -> float:
        return self._schur.residual(self._diagonal, rhs, solution, size, self._residual)
