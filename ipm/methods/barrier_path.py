"""The centres of a perturbed program, and the two moves that follow them.

The start is exactly central at t₀ once its residuals r₀ are taken off the costs, right-hand sides
and bounds. With θ·r₀ taken off, every program that has an optimum has a centre for 0 < θ ≤ 1,
whether or not it has an interior. θ = 0 is the program itself.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ipm.arrays import Vector, dot, largest
from ipm.linalg.system import NewtonSystem
from ipm.methods.line_search import backtrack
from ipm.methods.newton import NewtonEquations
from ipm.methods.point import Point, Steps
from ipm.methods.problem import ScaledProblem
from ipm.methods.regularisation import diagonals
from ipm.methods.residuals import Residuals
from ipm.methods.start import starting_point

# The first slacks and multipliers are this many times Mehrotra's. That costs a few easy steps,
# and saves many where the solution is larger than least squares suggests.
START_INFLATION = 10.0
# Below this |Δs/s| a full Newton step keeps s and λ positive, and shrinks δ by at least as much.
LOOSE_CENTRING = 0.7
# A tangent move leaves each slack this share of what an active one would have. Less lengthens the
# move, but a Newton step can only double a slack that has become too small.
KEPT_SLACK = 0.3
# Directions are refined to this share of the current error: less wastes solves.
RELATIVE_ACCURACY = 1e-2
REG, FLOOR, FREE = 1e-4, 1e-14, 1.0


class NewtonStep(NamedTuple):
    decrement: float  # δ = ‖Δs/s‖
    length: float
    is_loosely_centred: bool
    is_rounding: bool  # δ fell less than it must in exact arithmetic, so centring is over


@dataclass
class Excess:
    """The residuals that a direction is to remove."""

    node: Vector
    slack: Vector
    size: Vector


class PerturbedPath:
    """An iterate `point` near the centre for `t` and the perturbation `theta`, in scaled units."""

    def __init__(
        self, problem: ScaledProblem, system: NewtonSystem, tol: float, highest_t: float = math.inf
    ) -> None:
        self._problem, self._system, self._tol = problem, system, tol
        self.point = point = starting_point(problem, system)
        balanced_t = len(point.s) / dot(point.s, point.lam) if len(point.s) else 1.0
        self.t, self.theta = min(balanced_t / START_INFLATION**2, highest_t), 1.0
        point.s *= math.sqrt(balanced_t / self.t)

        self.residuals = residuals = Residuals(problem)
        self._base = Point(problem.n, problem.m, problem.inequalities)
        self._linearise()
        self._node_perturbation = residuals.node.copy()
        self._slack_perturbation = residuals.slack.copy()
        self._excess = Excess(residuals.node.copy(), residuals.slack.copy(), residuals.size)
        self._newton = NewtonEquations(system, self._base, self._excess)
        self._direction = self._newton.new_direction()
        self._promised_decrement = math.inf

    def centre(self, alpha: float, beta: float) -> NewtonStep:
        """One damped Newton step on F = t·c·x − Σ log s, with the duals λ = (1 − Δs/s)/(t·s)."""
        point, direction, residuals = self.point, self._direction, self.residuals
        self._linearise()
        self._factorise()
        self._excess.node[:] = residuals.node - self.theta * self._node_perturbation
        self._excess.slack[:] = residuals.slack - self.theta * self._slack_perturbation
        direction.change[:] = 0.0
        self._newton.solve(direction)

        ratio = direction.s / point.s
        decrement = math.sqrt(dot(ratio, ratio))
        length = step_length(ratio, decrement, alpha, beta)
        point.advance(direction, Steps(length, 1.0))
        np.maximum(point.lam, 0.0, out=point.lam)
        point.match_row_duals()
        residuals.evaluate(point)

        is_loose = largest(np.abs(ratio)) < LOOSE_CENTRING
        is_rounding = is_loose and decrement >= self._promised_decrement
        is_promising = is_loose and length == 1
        self._promised_decrement = LOOSE_CENTRING * decrement if is_promising else math.inf
        return NewtonStep(decrement, length, is_loose, is_rounding)

    def move_towards(self, t: float, theta: float) -> None:
        """Follow the tangent towards the centre for t and θ, as far as the slacks allow.

        The path is nearly straight in 1/t and θ. The factors are those of the last `centre`.
        """
        tangent, s = self._direction, self.point.s
        self._excess.node[:] = (self.theta - theta) * self._node_perturbation
        self._excess.slack[:] = (self.theta - theta) * self._slack_perturbation
        tangent.change[:] = 1 / t - 1 / self.t
        self._newton.solve(tangent)

        # The longest step with s + step·Δs ≥ KEPT_SLACK·s·(1 − step·fall).
        fall = 1 - self.t / t
        step = (1 - KEPT_SLACK) / max(largest(-tangent.s / s) - KEPT_SLACK * fall, 1 - KEPT_SLACK)
        self.point.advance(tangent, Steps(step, step))
        if step < 1:
            t, theta = self.t / (1 - step * fall), self.theta + step * (theta - self.theta)
        self.t, self.theta, self._promised_decrement = t, theta, math.inf

    def jump_to(self, t: float) -> None:
        """Raise t, and shrink θ in step. Centring makes up for what the tangent falls short."""
        theta = self.theta * self.t / t
        self.move_towards(t, theta)
        self.t, self.theta = t, theta

    def _linearise(self) -> None:
        """With λ = 1/(t·s), Newton's equations hold the barrier's Hessian 1/s², divided by t."""
        point, base = self.point, self._base
        np.reciprocal(self.t * point.s, out=point.lam)
        point.match_row_duals()
        self.residuals.evaluate(point)
        base.xy[:], base.s[:], base.lam[:] = point.xy, point.s, point.lam

    def _factorise(self) -> None:
        r = max(FLOOR, min(1e-10, REG / self.t))
        D, E = self._newton.diagonals(r, r)
        if len(free := self._problem.free_columns):
            D[free] += FREE * 0.01 * min(1.0, 1 / self.t) / (1 + self.point.x[free] ** 2)
        self._system.update(D, E)
        error = min(self.residuals.errors.worst, self.theta, RELATIVE_ACCURACY)
        self._newton.tolerance = max(0.1 * self._tol, RELATIVE_ACCURACY * error)


def step_length(ratio: Vector, decrement: float, alpha: float, beta: float) -> float:
    """Backtrack along a Newton direction with Δs/s = `ratio`.

    Newton's equations give the slope −δ², so F's change follows from the slacks alone, free of the
    cancellation in t·c·x. Off the equations, it is the change of F's Lagrangian.
    """
    if decrement <= (1 - 2 * alpha) / 4:  # self-concordance guarantees the full step
        return 1.0
    slope, steepest_fall = -decrement * decrement, largest(-ratio)

    def change(step: float) -> float:
        if not step * steepest_fall < 1:
            return math.inf
        relative = step * ratio
        return step * slope + float(np.sum(relative - np.log1p(relative)))

    return backtrack(change, slope, alpha, beta)
