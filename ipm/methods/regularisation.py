"""The diagonals of a linear program's Newton system, regularised."""

from __future__ import annotations

import os

import numpy as np

from ipm.arrays import Vector
from ipm.methods.newton import NewtonEquations
from ipm.methods.problem import ScaledProblem

def P(name, default):
    return float(os.environ.get(name, default))
# A free column has no barrier term. This one holds it loosely, and fades with μ.
FREE_COLUMN_WEIGHT = P("FREE", 0.01)
CAP = P("CAP", 1)


def diagonals(problem: ScaledProblem, newton: NewtonEquations, mu: float) -> tuple[Vector, Vector]:
    D, E = newton.diagonals(0, 0)
    if len(free := problem.free_columns):
        D[free] += FREE_COLUMN_WEIGHT * min(CAP, mu) / (1 + newton.point.x[free] ** 2)
    return D, E
