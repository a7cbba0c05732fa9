"""presolve → scale → iterate → unscale → postsolve → verify, and what to try when that fails."""

from __future__ import annotations

import math
import warnings
from contextlib import suppress

import numpy as np

from ipm.crossover import CrossoverFailed, crossover
from ipm.driver.answer import answer
from ipm.driver.evidence import Evidence
from ipm.driver.goals import Feasibility, Optimality, Ray
from ipm.driver.methods import METHODS
from ipm.driver.methods.interface import Outcome
from ipm.driver.workspace import Run, Workspace
from ipm.interior.monitor import Monitor
from ipm.linalg.kkt.dense import is_dense
from ipm.linalg.runtime.threads import Workers
from ipm.options import Options
from ipm.presolve import Presolved, presolve
from ipm.program import LinearProgram, as_minimisation
from ipm.report.log import Log
from ipm.result import LinearSolver, Result, Status
from ipm.verify import crossed_bound

# Steps without progress before a run gives up: few while a certificate may be the reason, more
# once the searches for one have failed.
PATIENCE, LONG_PATIENCE = 12, 40
# From a point with at most this error, a vertex is a few pivots away.
NEARLY_OPTIMAL = 0.1
# An error this far above `tol` is worth a crossover, even if it is acceptable.
LOOSE = 10
# The work of a crossover that only checks an acceptable point of a small program: about a second.
CHECKING_WORK = 5e8


class Pipeline:
    def __init__(self, program: LinearProgram, options: Options, workers: Workers) -> None:
        self._program, self._options = program, options
        self._log = Log(options)
        self.monitor = Monitor(options, self._log.step)
        self._evidence = Evidence(as_minimisation(program), options)
        self._run = Run(options, self.monitor, workers, self._log)
        self._workspace = Workspace(self._evidence.program)
        self._method = "primal-dual" if options.method == "auto" else options.method
        self._start: str | None = None  # the kind of warm start, if one is in use
        self._gives_basis = options.wants_basis
        self._searched: set[type] = set()

    def run(self) -> None:
        evidence, options = self._evidence, self._options
        self._log.size("Program", self._program)
        if crossed_bound(self._program):
            return
        # Presolve would copy a dense matrix several times, and find little in it.
        self._attempt(options.presolve and not is_dense(self._program.A), PATIENCE)
        if self._is_open():
            self._log.note("Starting again, with no presolve and more patience")
            self._attempt(False, LONG_PATIENCE)
        if options.wants_basis and evidence.is_optimal and evidence.basis is None:
            self._crossover_or_warn()

    def result(self) -> Result:
        system = self._workspace.system
        linear_solver = system.description if system else LinearSolver("none")
        return answer(
            self._program, self._evidence, self.monitor, self._options, linear_solver,
            self._method, self._start, self._gives_basis,
        )  # fmt: skip

    def _attempt(self, use_presolve: bool, patience: int) -> None:
        evidence, goal = self._evidence, self._optimality(use_presolve)
        if evidence.farkas is not None:
            return
        if outcome := self._iterate(goal, patience):
            self._method = outcome.method
        if self._is_in_doubt() and self._may_cross_over(self._workspace, outcome):
            is_check = evidence.is_conclusive and self._workspace.is_small
            self._crossover(
                CHECKING_WORK if is_check and not self._options.wants_basis else math.inf
            )
        if self._is_open():
            self._seek_certificates(outcome)
        if evidence.farkas is not None and self.monitor.history:
            self._thin_certificate()

    def _thin_certificate(self) -> None:
        if self._may_cross_over(self._workspace, None):
            with self.monitor.stopwatch("crossover"):
                self._evidence.thin_farkas(self.monitor.deadline)

    def _is_in_doubt(self) -> bool:
        """Whether a vertex, which is exact, would tell more than the iteration has."""
        evidence, found = self._evidence, self._evidence.assessment
        if evidence.farkas is not None or evidence.is_exact or evidence.program.Q is not None:
            return False
        if self._workspace.is_small or self._options.method == "simplex":
            return True
        if evidence.ray is not None or found is None:
            return False
        return not evidence.is_optimal or found.errors.worst > LOOSE * self._options.tol

    def _may_cross_over(self, workspace: Workspace, outcome: Outcome | None) -> bool:
        is_near = outcome is None or outcome.error <= NEARLY_OPTIMAL
        is_near &= self._method != "matrix-free"  # A basis's factors might not fit.
        return (is_near or workspace.is_small) and self.monitor.limit() is None

    def _seek_certificates(self, outcome: Outcome | None) -> None:
        """Start with the side whose error stayed larger. A small error rules out neither."""
        evidence = self._evidence
        is_ray_likelier = (
            outcome and outcome.lowest.primal <= self._options.tol < outcome.lowest.dual
        )
        if not is_ray_likelier:
            self._search(Feasibility)
        if evidence.ray is None and evidence.program.c.any():
            self._search(Ray)
        if not evidence.is_conclusive:
            self._search(Feasibility)

    def _search(self, kind: type[Feasibility | Ray]) -> None:
        if kind in self._searched or self._evidence.farkas is not None or self.monitor.limit():
            return
        self._searched.add(kind)
        goal = kind(self._evidence)
        outcome = self._iterate(goal, PATIENCE)
        if outcome and not goal.is_settled and self._may_cross_over(goal.workspace, outcome):
            with self.monitor.stopwatch("crossover"), suppress(CrossoverFailed):
                vertex = crossover(
                    goal.workspace.program, outcome.x, outcome.y, self.monitor.deadline
                )
                goal.offer_optimum(vertex.x, vertex.y)

    def _is_open(self) -> bool:
        return not self._evidence.is_conclusive and self.monitor.limit() is None

    def _optimality(self, use_presolve: bool) -> Optimality:
        program, presolved = self._evidence.program, None
        if use_presolve:
            with self.monitor.stopwatch("presolve"):
                presolved = presolve(
                    program, self.monitor.deadline, fold=self._options.method != "simplex"
                )
            self._log.size("Presolved", presolved.program)
            if presolved.farkas is not None:
                self._evidence.offer_farkas(presolved.farkas)
            if presolved.ray is not None:
                self._evidence.offer_ray(presolved.ray)
        self._workspace = self._new_workspace(presolved)
        sense = -1.0 if self._program.maximize else 1.0
        return Optimality(self._evidence, self._workspace, self._options, sense)

    def _new_workspace(self, presolved: Presolved | None) -> Workspace:
        return Workspace(self._evidence.program, presolved)

    @np.errstate(all="ignore")
    def _iterate(self, goal: Optimality | Feasibility | Ray, patience: int) -> Outcome | None:
        """Run the method, unless nothing is left to solve or no time to do it."""
        if not any(goal.workspace.program.A.shape):
            goal.offer_optimum(np.zeros(0), np.zeros(0), is_exact=True)
            return None
        if self.monitor.limit() == Status.TIME_LIMIT:
            return None
        return METHODS[self._options.method](goal.workspace, goal, self._run, patience)

    def _crossover(self, max_work: float = math.inf) -> str | None:
        """Move the best point to an optimal vertex or to a certificate, or say why that failed."""
        evidence, deadline = self._evidence, self.monitor.deadline
        with self.monitor.stopwatch("crossover"):
            try:
                vertex = crossover(
                    evidence.program, *evidence.point, deadline, evidence.accepts, max_work
                )
            except CrossoverFailed as failure:
                return str(failure)
            self._log.note(f"Vertex: reached in {vertex.pivots} pivots")
            if evidence.has_certificate:
                evidence.offer_feasible(vertex.x, is_exact=True)
                return None
            return evidence.offer_vertex(vertex.x, vertex.y, vertex.basis)

    def _crossover_or_warn(self) -> None:
        if fault := self._crossover():
            message = f"the optimum is interior and has no basis: {fault}"
            warnings.warn(message, RuntimeWarning, stacklevel=5)
