"""The Newton system that every method solves.

[ −D  Aᵀ ] [Δx]
[  A  E  ] [Δy] = rhs
"""

from __future__ import annotations

import math

import numpy as np

from ipm.arrays import Mask, Vector
from ipm.linalg.coupling import Coupling
from ipm.linalg.factorisation import factorisation
from ipm.linalg.forms import cheapest_form
from ipm.linalg.refinement import Refinement
from ipm.linalg.ridge import NO_RIDGE, Ridge, SolveErrors
from ipm.linalg.sketches import BY_COLUMNS
from ipm.linalg.threads import Workers
from ipm.result import LinearSolver
from ipm.stopwatch import Stopwatch

# A solution that misses its tolerance by this factor is worth a second factorisation.
USELESS = 30
# The fewest entries of K that repay another thread in a product with it.
ENTRIES_PER_THREAD = 25_000


class NewtonSystem:
    """K + diag(−D, E), analysed once. `K.data` may be refilled before an `update`.

    With a `ridge`, for a scaled K, zeros in D and E are allowed. Without, both must be positive.
    """

    def __init__(
        self,
        K: Coupling,
        n: int,
        is_equality: Mask,
        linear_solver: str,
        workers: Workers,
        stopwatch: Stopwatch,
        ridge: Ridge = NO_RIDGE,
        deadline: float = math.inf,
    ) -> None:
        self._n, self._stopwatch = n, stopwatch
        with stopwatch("analyse"):
            form = cheapest_form(K, n, is_equality, linear_solver == "cholmod", deadline)
            sketch, analysis = form
            # Negated, the normal equations by columns are positive definite too.
            self._sign = -1.0 if sketch.choice.name == BY_COLUMNS else 1.0
            is_column = np.flatnonzero(~sketch.choice.is_eliminated) < n
            signs = np.where(is_column, -self._sign, self._sign).astype(np.int8)
            kind = "builtin" if linear_solver == "auto" else linear_solver
            if (threads := min(workers.threads, len(K.data) // ENTRIES_PER_THREAD)) > 1:
                workers.team(threads)  # now, because a larger team would replace the factor's
            self._factor = factorisation(sketch.pattern, analysis, signs, kind, workers)
        self._schur, self._pattern = sketch.schur, sketch.pattern
        self.team = workers.team(threads) if threads > 1 else None
        if self.team:
            self._schur.share(self.team)
        self.description = LinearSolver(
            f"{sketch.choice.name}, {analysis.ordering}, {self._factor.name}"
        )
        self.description.nonzeros, self.description.flops = analysis.nonzeros, analysis.flops
        self.solves_per_factorisation = form.solves_per_factorisation(K)
        self.repaired = 0  # pivots in the last factorisation
        self._values = np.empty(len(sketch.pattern.indices))
        self._reduced = np.empty(len(signs))
        self._diagonal = np.zeros(len(K.indptr) - 1)
        self._refinement = Refinement(len(self._diagonal))
        self._ridge = self._next_ridge = ridge
        self._first_errors: SolveErrors | None = None

    def update(self, D: Vector, E: Vector) -> None:
        """Factorise for new diagonals, which must stay unchanged until the next update."""
        self._D, self._E, self._ridge = D, E, self._next_ridge
        with self._stopwatch("assemble"):
            np.subtract(-self._ridge.columns, D, out=self._diagonal[: self._n])
            np.add(self._ridge.rows, E, out=self._diagonal[self._n :])
            self._schur.assemble(self._diagonal, self._sign, *self._pattern, self._values)
        with self._stopwatch("factorise"):
            self.repaired = self._factor.factorise(self._values)
        self._refinement.forget()
        self._first_errors = None

    def solve(self, rhs: Vector, solution: Vector, size: Vector, tolerance: float) -> None:
        """Fill `solution`, refining until no equation's residual exceeds tolerance·size."""
        is_first = self._first_errors is None
        with self._stopwatch("solve"):
            error = self._refinement.solve(self, rhs, solution, size, tolerance)
            if is_first and self._first_errors and self._ridge is not NO_RIDGE:
                self._next_ridge = self._ridge.balanced(self._first_errors, tolerance)
                if not error <= USELESS * tolerance and self._next_ridge.is_far_from(self._ridge):
                    self.update(self._D, self._E)
                    self._refinement.solve(self, rhs, solution, size, tolerance)

    def substitute(self, rhs: Vector, solution: Vector) -> None:
        """Solve with the factor alone."""
        self._schur.condense(rhs, self._sign, solution, self._reduced)
        self._factor.solve(self._reduced)
        self._schur.expand(rhs, self._reduced, solution)

    def residual(self, rhs: Vector, solution: Vector, size: Vector, out: Vector) -> float:
        """Fill the residual without the ridge, relative to `size`, and return its largest part."""
        errors = self._schur.residual(
            self._n, self._diagonal, *self._ridge, rhs, solution, size, out
        )
        self._first_errors = self._first_errors or SolveErrors(*errors)
        return max(errors)
