"""An interior-point iteration as a `Method`."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from ipm.driver.methods.interface import Outcome
from ipm.driver.workspace import Run, Workspace
from ipm.interior.lp.barrier import barrier
from ipm.interior.lp.primal_dual import primal_dual
from ipm.interior.lp.problem import ScaledProblem
from ipm.interior.lp.termination import Goal, Termination
from ipm.linalg.kkt.protocol import NewtonSystem
from ipm.options import Options


@dataclass(frozen=True)
class InteriorMethod:
    name: str
    iterate: Callable[[ScaledProblem, NewtonSystem, Termination, Options], None]

    def __call__(self, workspace: Workspace, goal: Goal, run: Run, patience: int) -> Outcome:
        problem, system = workspace.scaled(run), workspace.newton_system(run)
        is_small = workspace.is_small
        wants_exact = is_small and problem.Q is None
        termination = Termination(
            problem, goal, run.monitor, run.options.tol, patience, wants_exact
        )
        try:
            with run.monitor.stopwatch("iterate"):
                self.iterate(problem, system, termination, run.options)
                if is_small and problem.Q is not None and not run.monitor.limit():
                    termination.polish(system)
        finally:
            termination.offer_best()
        return Outcome(self.name, *termination.best(), termination.best_error, termination.lowest)


PRIMAL_DUAL = InteriorMethod("primal-dual", primal_dual)
BARRIER = InteriorMethod("barrier", barrier)
