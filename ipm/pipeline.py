"""presolve → scale → iterate → unscale → postsolve → verify, and what to try when that fails."""

from __future__ import annotations

import warnings
from contextlib import suppress

import numpy as np

from ipm.answer import answer
from ipm.crossover import JumpFailed, jump
from ipm.evidence import Evidence
from ipm.goals import Feasibility, Optimality, Ray
from ipm.linalg.ridge import Ridge
from ipm.linalg.system import NewtonSystem
from ipm.linalg.threads import Workers
from ipm.methods.barrier import barrier
from ipm.methods.monitor import Monitor
from ipm.methods.primal_dual import primal_dual
from ipm.methods.problem import ScaledProblem
from ipm.methods.watch import Watch
from ipm.options import Options
from ipm.presolve import presolve
from ipm.program import LinearProgram, as_minimisation
from ipm.report.log import Log
from ipm.result import LinearSolver, Result, Status
from ipm.verify import crossed_bound

METHODS = {"primal-dual": primal_dual, "barrier": barrier}
# Steps without progress before a run gives up: few while a certificate may be the reason, more
# once the searches for one have failed.
PATIENCE, LONG_PATIENCE = 12, 40
# From a point with at most this error, a vertex is a few pivots away.
NEARLY_OPTIMAL = 0.1
# An error this far above `tol` is worth the jump, even if it is acceptable.
LOOSE = 10


class Pipeline:
    def __init__(self, program: LinearProgram, options: Options, workers: Workers) -> None:
        self._program, self._options, self._workers = program, options, workers
        self._log = Log(options)
        self.monitor = Monitor(options, self._log.step)
        self._evidence = Evidence(as_minimisation(program), options)
        self._linear_solver = LinearSolver("none")
        self._searched: set[type] = set()

    def run(self) -> None:
        evidence, options = self._evidence, self._options
        self._log.note(f"Program: {_size(self._program)}")
        if crossed_bound(self._program):
            return
        self._attempt(options.presolve, PATIENCE)
        if self._is_open():
            self._log.note("Starting again, with no presolve and more patience")
            self._attempt(False, LONG_PATIENCE)
        if self._is_open():
            self._seek_certificates(may_be_infeasible=True, may_be_unbounded=True)
        if options.vertex and evidence.is_optimal and evidence.basis is None:
            self._jump_or_warn()

    def result(self) -> Result:
        return answer(
            self._program, self._evidence, self.monitor, self._options, self._linear_solver
        )

    def _attempt(self, use_presolve: bool, patience: int) -> None:
        evidence, tol = self._evidence, self._options.tol
        watch = self._iterate(self._optimality(use_presolve), patience)
        if watch:
            # Errors that are small only in the user's units do not rule out a certificate.
            self._seek_certificates(watch.lowest.primal > tol, watch.lowest.dual > tol)
        is_loose = not evidence.has_certificate and evidence.error > LOOSE * tol
        if is_loose and self._may_jump_from(evidence.error):
            self._jump(min(evidence.error, self._options.acceptable_tol))

    def _may_jump_from(self, error: float) -> bool:
        """A vertex is exact where rounding has stalled the steps. The barrier stays a barrier."""
        is_allowed = self._options.method == "primal-dual" and self.monitor.limit() is None
        return is_allowed and error <= NEARLY_OPTIMAL

    def _seek_certificates(self, may_be_infeasible: bool, may_be_unbounded: bool) -> None:
        evidence = self._evidence
        if may_be_infeasible:
            self._search(Feasibility)
        if may_be_unbounded and evidence.ray is None and evidence.program.c.any():
            self._search(Ray)
        if evidence.ray is not None and evidence.feasible_x is None:
            self._search(Feasibility)

    def _search(self, kind: type[Feasibility | Ray]) -> None:
        if kind in self._searched or self._evidence.farkas is not None or self.monitor.limit():
            return
        self._searched.add(kind)
        goal = kind(self._evidence)
        watch = self._iterate(goal, PATIENCE)
        if watch and not goal.is_settled and self._may_jump_from(watch.best_error):
            with self.monitor.stopwatch("crossover"), suppress(JumpFailed):
                vertex = jump(goal.program, *watch.best(), self.monitor.deadline)
                goal.offer_optimum(vertex.x, vertex.y)

    def _is_open(self) -> bool:
        return not self._evidence.is_conclusive and self.monitor.limit() is None

    def _optimality(self, use_presolve: bool) -> Optimality:
        presolved = None
        if use_presolve:
            with self.monitor.stopwatch("presolve"):
                presolved = presolve(self._evidence.program, self.monitor.deadline)
            self._log.note(f"Presolved: {_size(presolved.program)}")
        sense = -1.0 if self._program.maximize else 1.0
        return Optimality(self._evidence, presolved, self._options, sense)

    @np.errstate(all="ignore")
    def _iterate(self, goal: Optimality | Feasibility | Ray, patience: int) -> Watch | None:
        """Run the method, unless nothing is left to solve or no time to do it."""
        options, stopwatch = self._options, self.monitor.stopwatch
        if not any(goal.program.A.shape):
            goal.offer_optimum(np.zeros(0), np.zeros(0))
            return None
        if self.monitor.limit() == Status.TIME_LIMIT:
            return None
        with stopwatch("scale"):
            problem = ScaledProblem(goal.program)
        structure = problem.K, problem.n, problem.is_equality
        system = NewtonSystem(
            *structure,
            options.linear_solver,
            self._workers,
            stopwatch,
            Ridge(),
            self.monitor.deadline,
        )
        self._log.note(f"Linear solver: {system.description}")
        if goal.phase == Optimality.phase:
            self._linear_solver = system.description
        watch = Watch(problem, goal, self.monitor, options.tol, patience)
        try:
            with stopwatch("iterate"):
                METHODS[options.method](problem, system, watch, options)
        finally:
            watch.offer_best()
        return watch

    def _jump(self, tol: float) -> str | None:
        """Move the best point to a vertex, or return why that failed."""
        evidence = self._evidence
        with self.monitor.stopwatch("crossover"):
            try:
                vertex = jump(evidence.program, *evidence.point, self.monitor.deadline)
            except JumpFailed as failure:
                return str(failure)
            self._log.note(f"Vertex: reached in {vertex.pivots} pivots")
            return evidence.offer_vertex(vertex.x, vertex.y, vertex.basis, tol)

    def _jump_or_warn(self) -> None:
        if fault := self._jump(self._options.acceptable_tol):
            message = f"the optimum is interior and has no basis: {fault}"
            warnings.warn(message, RuntimeWarning, stacklevel=4)


def _size(program: LinearProgram) -> str:
    rows, columns = program.A.shape
    return f"{rows} rows, {columns} columns, {program.A.nnz} nonzeros"
