"""A program as the methods take it: presolved, scaled, and with its Newton system analysed."""

from __future__ import annotations

import math
from typing import NamedTuple

from ipm._util.arrays import Mask, Vector
from ipm.interior.lp.problem import ScaledProblem
from ipm.interior.monitor import Monitor
from ipm.linalg.kkt.formulation import Formulation, first_formulation, refined_formulation
from ipm.linalg.kkt.hessian import WithHessianDiagonal
from ipm.linalg.kkt.matrix import KKTMatrix
from ipm.linalg.kkt.protocol import NewtonSystem
from ipm.linalg.kkt.regularisation import Regularisation
from ipm.linalg.kkt.system import FactorisedSystem
from ipm.linalg.ordering.orderings import Announce, unannounced
from ipm.linalg.runtime.threads import Workers
from ipm.options import Options
from ipm.presolve import Presolved
from ipm.program import LinearProgram
from ipm.report.log import Log

# The rows, columns and nonzeros, those of the factor included, of a small program. A step on one
# takes up to a few milliseconds.
SMALL = 200_000


class Run(NamedTuple):
    """What belongs to one solve alone."""

    options: Options
    monitor: Monitor
    workers: Workers
    log: Log


class Workspace:
    """Each stage is made when a method first asks for it, and outlives the solve."""

    def __init__(self, original: LinearProgram, presolved: Presolved | None = None) -> None:
        self.presolved = presolved
        self.program = presolved.program if presolved else original
        self.system: FactorisedSystem | None = None
        self.start: tuple[Vector, Vector] | None = None  # x and y, for a warm start
        self.announce: Announce = unannounced
        self._problem: ScaledProblem | None = None
        self._first: Formulation | None = None
        self._formulation: Formulation | None = None

    def scaled(self, run: Run) -> ScaledProblem:
        if self._problem is None:
            with run.monitor.stopwatch("scale"):
                self._problem = ScaledProblem(self.program, may_be_dense=True)
                if self.start is not None:
                    self._problem.start = self._problem.scale(*self.start)
        return self._problem

    def first_formulation(self, run: Run, ceiling: float = math.inf) -> Formulation | None:
        """A quick analysis, or None if a step would cost more than `ceiling`."""
        if self._first is None:
            structure = self._structure(run)
            self._first = self._formulation = self._known_formulation(structure[0], run)
        if self._first is None:
            with run.monitor.stopwatch("analyse"):
                self._first = first_formulation(*structure, ceiling, self.announce)
        return self._first

    def formulation(self, run: Run) -> Formulation:
        first = self.first_formulation(run)
        if self._formulation is None:
            assert first is not None
            with run.monitor.stopwatch("analyse"):
                refined = refined_formulation(
                    first, *self._structure(run), run.monitor.deadline, self.announce
                )
            self._first = self._formulation = refined
        return self._formulation

    def _structure(self, run: Run) -> tuple[KKTMatrix, int, Mask, bool]:
        problem = self.scaled(run)
        return (
            problem.system_matrix,
            problem.n,
            problem.is_equality,
            run.options.linear_solver == "cholmod",
        )

    def newton_system(self, run: Run) -> NewtonSystem:
        """A system on the run's threads. Only the first is ordered and analysed."""
        problem, monitor = self.scaled(run), run.monitor
        self.system = FactorisedSystem(
            problem.system_matrix, problem.n, problem.is_equality, run.options.linear_solver,
            run.workers, monitor.stopwatch, Regularisation(), formulation=self.formulation(run),
        )  # fmt: skip
        run.log.note(f"Linear solver: {self.system.description}")
        return self.system if problem.Q is None else WithHessianDiagonal(self.system, problem.Q)

    def _known_formulation(self, K: KKTMatrix, run: Run) -> Formulation | None:
        """One that an earlier solve has found for this pattern."""
        return None

    @property
    def is_small(self) -> bool:
        """True if a few more steps, or a crossover, take no time that a user would notice."""
        factor = self.system.description.nonzeros if self.system else 0
        return len(self.program.A.data) + sum(self.program.A.shape) + factor <= SMALL
