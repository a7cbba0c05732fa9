"""How far a point and its duals are from optimal, on the user's own data."""

from __future__ import annotations

import math
from typing import NamedTuple

from ipm._util.arrays import Vector
from ipm.program import LinearProgram, col_name, gradient, row_name
from ipm.result import Errors, Violation
from ipm.verify._optimality import survey
from ipm.verify.sums import sized


class Assessment(NamedTuple):
    x: Vector
    y: Vector
    activities: Vector
    slacks: Vector
    reduced_costs: Vector
    objective: float
    errors: Errors  # each relative to the terms that formed it
    infeasibility: float  # the largest absolute violation, less the last digits of its terms
    objective_error: float  # a first-order bound, relative to 1 + |objective|
    error: float  # the worst of all these: the point is optimal to this tolerance
    largest_violation: float
    violated: int  # where: column j, or n + i for row i; −1 if nowhere

    def violation(self, program: LinearProgram) -> Violation:
        k, n = self.violated, len(self.x)
        if k < 0:
            return Violation(0.0, None)
        where = f"column {col_name(program, k)}" if k < n else f"row {row_name(program, k - n)}"
        return Violation(self.largest_violation, where)


def assess(program: LinearProgram, x: Vector, y: Vector) -> Assessment:
    """Everything that the test of `optimal` needs, from one pass over the matrix.

    The objective differs from the dual bound by Σ multiplier·(value − its bound), over rows and
    columns. Slack makes a term positive, a violation makes it negative, and a wrong-signed
    multiplier either. They may cancel in the gap, so `objective_error` sums each sign apart.
    """
    x, y = sized("x", x, len(program.c)), sized("y", y, len(program.row_lower))
    costs, curvature = gradient(program, x)
    vectors, linear, primal, dual, gap, one_sided_gap, infeasibility, violation, violated = survey(
        program, costs, x, y
    )
    objective = linear - curvature + program.offset
    errors = Errors(primal, dual, abs(gap) / (1 + abs(objective)))
    objective_error = one_sided_gap / (1 + abs(objective))
    error = max(errors.worst, infeasibility, objective_error)
    return Assessment(
        x, y, *vectors, objective, errors, infeasibility, objective_error,
        error if math.isfinite(objective) else math.inf, violation, violated,
    )  # fmt: skip


def measure(program: LinearProgram, x: Vector, y: Vector) -> Errors:
    """The errors of x and duals y, each row and column against the size of its own terms."""
    return assess(program, x, y).errors
