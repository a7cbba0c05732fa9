"""Finite termination: from a nearly optimal iterate to an exact point of the optimal face.

Mehrotra and Ye (1993) guess which bounds are active, and project the iterate onto the equations
that are then left. The guess is by the indicator of El-Bakry, Tapia and Zhang (1994).

A point that passes is optimal to rounding in any units. A small residual proves less: it may hide
a small quantity, such as a trace nutrient or the z of x ≤ Mz, that decides the answer.
"""

from __future__ import annotations

import math

import numpy as np

from ipm._util.arrays import Vector
from ipm.interior.lp._projection import Face
from ipm.interior.lp.problem import ScaledProblem
from ipm.interior.point import Direction, Point
from ipm.linalg.kkt.protocol import NewtonSystem
from ipm.program import gradient
from ipm.verify import ROUNDING

# The iterate's own factor stands in for that of the face, so each correction gains about two
# digits. One that gains less than this shows a wrong guess.
LEAST_GAIN = 10.0
MOST_CORRECTIONS = 6
# From further away than this, another Newton step is cheaper than the corrections.
FURTHEST = 1e-3
# What stands for λ/s = ∞ at an active bound, in the factor of a face. Its inverse stands for 0.
FACE_WEIGHT = 1e9
# Without a projection, a slack or multiplier below this share of the tolerance is set to zero.
SNAPPED_SHARE = 0.1


def project(
    problem: ScaledProblem, system: NewtonSystem, point: Point, affine: Direction
) -> tuple[Vector, float]:
    """(x, y) on the face that the direction to λs = 0 points at, and its relative error.

    `system` must hold the factor that gave that direction.
    """
    return _project(problem, system, point.xy + affine.xy, point.s, affine.s)


def polish(problem: ScaledProblem, system: NewtonSystem, xy: Vector) -> tuple[Vector, float]:
    """Like `project`, with a factor of the face itself. That is for a quadratic program.

    There a slack and its multiplier may both tend to 0, and x is then off by the root of the gap.
    """
    s, lam = problem.slacks_and_multipliers(xy, gradient(problem, xy[: problem.n])[0])
    is_active = s < lam
    weights = np.where(is_active, FACE_WEIGHT, 1 / FACE_WEIGHT)
    sums = np.bincount(problem.inequalities.kkt_row, weights, len(xy)).astype(float)
    D, row_sums = sums[: problem.n], sums[problem.n :]
    system.update(D, np.divide(1, row_sums, out=np.zeros(problem.m), where=row_sums > 0))
    return _project(problem, system, xy.copy(), np.ones(len(s)), -is_active.astype(float))


def _project(
    problem: ScaledProblem, system: NewtonSystem, xy: Vector, s: Vector, ds: Vector
) -> tuple[Vector, float]:
    face, previous = Face(problem, s, ds), FURTHEST * LEAST_GAIN
    product, size, residual, correction = [np.empty(len(xy)) for _ in range(4)]
    for corrections_left in range(MOST_CORRECTIONS, -1, -1):
        face.snap(xy)
        problem.K.multiply(xy, product, size, system.pool)
        costs, _ = gradient(problem, xy[: problem.n])
        error, sign_error = face.residual(costs, xy, product, size, residual)
        if not (0.1 * ROUNDING < error < previous / LEAST_GAIN and corrections_left):
            break
        system.solve(residual, correction, size, max(0.01 * error, 0.1 * ROUNDING))
        xy += correction
        previous = error
    face.clip(xy)
    return xy, max(error, sign_error) if math.isfinite(error) else math.inf


def snapped(problem: ScaledProblem, point: Point, tol: float) -> Vector:
    """(x, y) with the clear cases settled, where moving them alone costs far less than `tol`."""
    kkt_row, sign, bound, first_row = problem.inequalities
    xy, cols, rows = point.xy.copy(), slice(first_row), slice(first_row, None)
    least = SNAPPED_SHARE * tol
    is_active = point.s[cols] < np.minimum(least * problem.col_unit[kkt_row[cols]], point.lam[cols])
    xy[kkt_row[cols][is_active]] = (sign[cols] * bound[cols])[is_active] + 0.0
    is_inactive = point.lam[rows] < np.minimum(least, point.s[rows])
    is_inactive &= np.abs(xy[kkt_row[rows]]) < least
    xy[kkt_row[rows][is_inactive]] = 0.0
    return xy
