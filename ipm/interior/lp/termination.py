"""When one run of a method on one scaled problem should stop, and its best point."""

from __future__ import annotations

import math
from typing import Protocol

import numpy as np

from ipm._util.arrays import Vector
from ipm.interior.lp._projection import is_partition_clear
from ipm.interior.lp.problem import ScaledProblem
from ipm.interior.lp.projection import polish, project, snapped
from ipm.interior.lp.residuals import Residuals
from ipm.interior.monitor import Monitor
from ipm.interior.point import Direction, Point, Steps
from ipm.interior.stall import StallTest
from ipm.linalg.kkt.protocol import NewtonSystem
from ipm.result import Errors
from ipm.verify import ROUNDING

# An iterate is tried as a certificate once its violation is this small beside its objective.
CERTIFICATE_HINT = 1e-7
# The error from which a clear partition into active and inactive bounds is worth a projection.
PROJECTION_HINT = 1e-4
# A projected point is exact if its errors are at most this share of the tolerance, or rounding.
EXACT_SHARE = 1e-5
# The steps beyond the tolerance that a run may spend on waiting for an exact point.
EXTRA_STEPS = 4
# Once λ·s is this small beside the objectives' difference, the residuals are stuck and its own fall
# is no progress. Each such step counts this many times towards a stall.
COLLAPSED_GAP, COLLAPSED_WEIGHT = 1e-3, 3


class Goal(Protocol):
    """What a run is for. Offers are in the variables of the program that was scaled."""

    phase: str
    sense: float  # −1 if the user maximises
    columns: int  # of the user's program

    @property
    def is_settled(self) -> bool:
        """True if another run would have nothing to add."""

    def offer_optimum(self, x: Vector, y: Vector, is_exact: bool = False) -> bool:
        """True if the run has served its purpose. An exact point is optimal to rounding."""

    def offer_certificates(self, ray: Vector | None, farkas: Vector | None) -> bool: ...

    def user_x(self, x: Vector, y: Vector) -> Vector: ...


class Termination:
    """A run that `wants_exact` goes a few steps beyond the tolerance, if need be."""

    def __init__(
        self,
        problem: ScaledProblem,
        goal: Goal,
        monitor: Monitor,
        tol: float,
        patience: int,
        wants_exact: bool = False,
    ) -> None:
        self._extra_steps = EXTRA_STEPS if wants_exact else -1
        self._problem, self._goal, self._monitor, self._tol = problem, goal, monitor, tol
        self._exact = max(EXACT_SHARE * tol, ROUNDING)
        self.patience = patience  # calls of `should_stop` without progress that make a stall
        self._best, self.best_error = np.zeros(problem.n + problem.m), math.inf
        self._is_best_offered = True
        self._lowest = [math.inf, math.inf, math.inf]
        self._stall = StallTest(tol, patience)

    def record(
        self,
        point: Point,
        residuals: Residuals,
        steps: Steps,
        t: float,
        decrement: float = math.nan,
    ) -> None:
        """Put a Newton step into the history, in the user's units."""
        problem, goal = self._problem, self._goal
        scale = goal.sense * problem.objective_scale
        wants_x = self._monitor.wants_x(goal.columns)
        self._monitor.record(
            t=t / problem.objective_scale,
            primal_objective=scale * (residuals.primal_objective + problem.offset),
            dual_objective=scale * (residuals.dual_objective + problem.offset),
            errors=residuals.errors,
            steps=steps,
            gap_bound=len(point.s) / t * problem.objective_scale,
            decrement=decrement,
            phase=goal.phase,
            x=goal.user_x(*problem.unscale(point.xy)) if wants_x else None,
        )

    def should_stop(self, point: Point, residuals: Residuals, may_stall: bool = True) -> bool:
        """True at a checked answer, a limit, a stall or a breakdown.

        A step that is not meant to gain much is not counted towards a stall: `may_stall` is False.
        """
        error = residuals.error
        if not math.isfinite(error + residuals.primal_objective + residuals.dual_objective):
            return True
        for k in range(3):
            self._lowest[k] = min(self._lowest[k], residuals.errors[k])
        if error < self.best_error:
            self._best[:], self.best_error, self._is_best_offered = point.xy, error, False
        if error <= self._tol:
            self._extra_steps -= may_stall
            if self._extra_steps < 0 and self._accepts(point):
                return True
        return (
            self.gives_certificate(point, residuals)
            or (may_stall and self._has_stalled(residuals))
            or self._monitor.limit() is not None
        )

    @property
    def lowest(self) -> Errors:
        return Errors(*self._lowest)

    def _accepts(self, point: Point) -> bool:
        """Offer a new best point, first with its clear cases on their bounds."""
        if self._is_best_offered:
            return False
        clean = self._problem.unscale(snapped(self._problem, point, self._tol))
        self._is_best_offered = self._goal.offer_optimum(*clean)
        return self._is_best_offered or self.offer_best()

    def accepts_projection(
        self, system: NewtonSystem, point: Point, residuals: Residuals, affine: Direction
    ) -> bool:
        """True if the direction to λs = 0 leads to an exact optimum that the goal accepts."""
        error = residuals.error
        if error > self._tol and (
            error > PROJECTION_HINT or not is_partition_clear(point.s, affine.s)
        ):
            return False
        return self._accepts_exact(*project(self._problem, system, point, affine))

    def polish(self, system: NewtonSystem) -> None:
        """After the run, try to make its best point exact."""
        if self._exact < self.best_error <= PROJECTION_HINT:
            self._accepts_exact(*polish(self._problem, system, self._best))

    def _accepts_exact(self, xy: Vector, error: float) -> bool:
        if error > self._exact:
            return False
        if not self._goal.offer_optimum(*self._problem.unscale(xy), is_exact=True):
            return False
        self._best, self.best_error, self._is_best_offered = xy, error, True
        return True

    def best(self) -> tuple[Vector, Vector]:
        """x and y, in the variables of the program that was scaled."""
        return self._problem.unscale(self._best)

    def offer_best(self) -> bool:
        if self._is_best_offered:
            return False
        is_done = self._goal.offer_optimum(*self.best())
        self._is_best_offered = True
        return is_done

    def _has_stalled(self, residuals: Residuals) -> bool:
        distance = abs(residuals.primal_objective - residuals.dual_objective)
        gap, weight = residuals.gap, 1.0
        if gap < COLLAPSED_GAP * distance:
            gap, weight = 0.0, COLLAPSED_WEIGHT
        return self._stall.has_stalled(
            residuals.error, residuals.errors, gap, self.best_error, weight
        )

    def gives_certificate(self, point: Point, residuals: Residuals) -> bool:
        like_ray = residuals.ray_violation < CERTIFICATE_HINT * -residuals.primal_objective
        like_farkas = residuals.farkas_violation < CERTIFICATE_HINT * residuals.dual_objective
        if not (like_ray or like_farkas):
            return False
        d, y = self._problem.unscale_directions(point.xy)
        return self._goal.offer_certificates(d if like_ray else None, y if like_farkas else None)
