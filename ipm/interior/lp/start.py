"""The starting point of a linear program."""

from __future__ import annotations

from ipm.interior.lp.problem import ScaledProblem
from ipm.interior.point import Point
from ipm.interior.start import mehrotra_point, nearest_bounds
from ipm.linalg.kkt.protocol import NewtonSystem


def starting_point(problem: ScaledProblem, system: NewtonSystem) -> Point:
    """Each value is drawn to its bound nearest zero: the middle of a wide box means nothing."""
    return mehrotra_point(problem, system, nearest_bounds(problem), problem.Q)
