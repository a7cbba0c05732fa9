"""presolve → scale → iterate → unscale → postsolve → verify, and what to try when that fails."""

from __future__ import annotations

import warnings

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
from ipm.result import LinearSolver, Result
from ipm.verify import crossed_bound

METHODS = {"primal-dual": primal_dual, "barrier": barrier}
# Steps without progress before a run gives up: few while a certificate may be the reason, more
# once the program is known to have an optimum.
PATIENCE, LONG_PATIENCE = 12, 40


class Pipeline:
    def __init__(self, program: LinearProgram, options: Options) -> None:
        self._program, self._options = program, options
        self._log = Log(options)
        self.monitor = Monitor(options, self._log.step)
        self._evidence = Evidence(as_minimisation(program), options)
        self._linear_solver = LinearSolver("none")

    def run(self, workers: Workers) -> None:
        evidence = self._evidence
        self._log.note(f"Program: {_size(self._program)}")
        if crossed_bound(self._program):
            return
        self._iterate(self._optimality(self._options.presolve), workers, PATIENCE)
        if self._is_open():
            self._iterate(Feasibility(evidence), workers, PATIENCE)
        if self._is_open() and evidence.ray is None and evidence.feasible_x is not None:
            self._iterate(Ray(evidence), workers, PATIENCE)
        if self._is_open():
            self._iterate(self._optimality(use_presolve=False), workers, LONG_PATIENCE)
        if self._options.vertex and evidence.is_optimal:
            self._jump()

    def result(self) -> Result:
        return answer(
            self._program,
            self._evidence,
            self.monitor,
            self._options.acceptable_tol,
            self._linear_solver,
        )

    def _is_open(self) -> bool:
        return not self._evidence.is_conclusive and self.monitor.limit() is None

    def _optimality(self, use_presolve: bool) -> Optimality:
        presolved = None
        if use_presolve:
            with self.monitor.stopwatch("presolve"):
                presolved = presolve(self._evidence.program, self.monitor.deadline)
            self._log.note(f"Presolved: {_size(presolved.program)}")
        sense = -1.0 if self._program.maximize else 1.0
        return Optimality(self._evidence, presolved, self._options.acceptable_tol, sense)

    def _jump(self) -> None:
        evidence = self._evidence
        try:
            with self.monitor.stopwatch("crossover"):
                vertex = jump(evidence.program, *evidence.point, self.monitor.deadline)
                fault = evidence.offer_vertex(vertex.x, vertex.y, vertex.basis)
        except JumpFailed as failure:
            fault = str(failure)
        if fault is None:
            self._log.note(f"Vertex: reached in {vertex.pivots} pivots")
        else:
            message = f"the optimum is interior and has no basis: {fault}"
            warnings.warn(message, RuntimeWarning, stacklevel=4)

    @np.errstate(all="ignore")
    def _iterate(self, goal: Optimality | Feasibility | Ray, workers: Workers, patience: int) -> None:
        options, stopwatch = self._options, self.monitor.stopwatch
        if not any(goal.program.A.shape):
            goal.offer_optimum(np.zeros(0), np.zeros(0))
            return
        with stopwatch("scale"):
            problem = ScaledProblem(goal.program)
        system = NewtonSystem(
            problem.K, problem.n, problem.is_equality, options.linear_solver, workers, stopwatch, Ridge()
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


def _size(program: LinearProgram) -> str:
    rows, columns = program.A.shape
    return f"{rows} rows, {columns} columns, {program.A.nnz} nonzeros"
