"""Newton's equations for (x, y, s, λ), reduced to the Newton system.

    AᵀΔy + Σ sign·Δλ = node residual      for a column
                 AΔx = node residual      for an equality
    sign·Δvalue − Δs = slack residual     for an inequality
           λΔs + sΔλ = change

Eliminating Δs and Δλ leaves D = Σ λ/s for a column, and E = 1/Σ(λ/s) for an inequality row.
"""

from __future__ import annotations

import os
from typing import Protocol

import numpy as np

from ipm.arrays import Vector
from ipm.linalg.system import NewtonSystem
from ipm.methods._newton import fill_diagonals, fill_rhs, recover, weigh
from ipm.methods.point import Direction, Point, Steps

# Added to D and E. More carries dependent rows and free columns better, but shortens the steps.
PRIMAL_REGULARISATION = float(0)
DUAL_REGULARISATION = float(0)


class RightHandSides(Protocol):
    node: Vector
    slack: Vector
    size: Vector  # what a node's residual is measured by


class NewtonEquations:
    """The equations at `point` with `residuals`, both of which the method changes in place."""

    def __init__(self, system: NewtonSystem, point: Point, residuals: RightHandSides) -> None:
        self.system, self.point, self.residuals = system, point, residuals
        self.tolerance = 0.0  # of a direction's residuals, relative to `residuals.size`
        self._n = len(point.x)
        self._D, self._E = np.empty(len(point.x)), np.empty(len(point.y))
        self._weight, self._rhs = np.empty((2, len(point.xy)))
        self._inverse_s = np.empty(len(point.s))

    def diagonals(
        self, primal: float = PRIMAL_REGULARISATION, dual: float = DUAL_REGULARISATION
    ) -> tuple[Vector, Vector]:
        """Regularised D and E at the point, for `system.update`."""
        point = self.point
        weigh(point.inequalities.node, point.s, point.lam, self._inverse_s, self._weight)
        fill_diagonals(self._n, self._weight, primal, dual, self._D, self._E)
        return self._D, self._E

    def new_direction(self) -> Direction:
        return Direction(self._n, len(self._E), self.point.inequalities)

    def solve(self, direction: Direction) -> None:
        """Fill the direction that goes with its `change`."""
        residuals, change, rhs = self.residuals, direction.change, self._rhs
        node, sign, _, _ = self.point.inequalities
        linearisation = (self._n, node, sign, self._weight, self._inverse_s, self.point.lam)
        fill_rhs(*linearisation, residuals.node, residuals.slack, change, rhs)
        self.system.solve(rhs, direction.xy, residuals.size, self.tolerance)
        direction.to_boundary = Steps(
            *recover(
                *linearisation, residuals.slack, change, rhs, direction.xy, direction.s, direction.lam
            )
        )
