"""From a solve's evidence to its `Result`."""

from __future__ import annotations

import math

import numpy as np

from ipm._util._records import frozen
from ipm.driver.evidence import Evidence
from ipm.interior.monitor import Monitor
from ipm.options import Options
from ipm.program import LinearProgram
from ipm.result import LinearSolver, Result, Status
from ipm.verify import assess, crossed_bound, proven_status

MESSAGES = {
    Status.OPTIMAL: "the optimality conditions hold",
    Status.INFEASIBLE: "no point satisfies the constraints; the certificate proves it",
    Status.UNBOUNDED: "the objective improves without limit along the certificate's ray",
    Status.INACCURATE: "the errors stayed above the tolerance, and no certificate was found",
    Status.ITERATION_LIMIT: "the iteration limit was reached; this is the best point so far",
    Status.TIME_LIMIT: "the time limit was reached; this is the best point so far",
    Status.INTERRUPTED: "the solve was interrupted; this is the best point so far",
    Status.NUMERICAL_ERROR: "the iteration broke down before it found a usable point",
}


@np.errstate(all="ignore")
def answer(
    program: LinearProgram,
    evidence: Evidence,
    monitor: Monitor,
    options: Options,
    linear_solver: LinearSolver,
    method: str,
    start: str | None,
    gives_basis: bool,
) -> Result:
    x, y = evidence.point
    if evidence.ray is not None and evidence.feasible_x is not None:
        x = evidence.feasible_x
    if program.maximize:
        y = 0.0 - y
    ray, tol = evidence.ray, options.acceptable_tol
    with monitor.stopwatch("verify"):
        point = evidence.assessment
        if point is None or point.x is not x or program is not evidence.program:
            point = assess(program, x, y)
        status = proven_status(
            program, point, tol, evidence.farkas, ray, evidence.feasible_x is not None
        )
    unproven = Status.INACCURATE if math.isfinite(evidence.error) else Status.NUMERICAL_ERROR
    status = status or monitor.limit() or unproven
    certificate = ray if status == Status.UNBOUNDED else None
    message = MESSAGES[status]
    if status == Status.INFEASIBLE:
        # A crossed bound needs no row multipliers to prove it.
        certificate = np.zeros(len(y)) if evidence.farkas is None else evidence.farkas
        message = crossed_bound(program) or message
    return frozen(
        Result,
        status=status,
        message=message,
        objective=point.objective,
        errors=point.errors,
        iterations=len(monitor.history) + monitor.pivots,
        x=x,
        activities=point.activities,
        slacks=point.slacks,
        duals=y,
        reduced_costs=point.reduced_costs,
        certificate=certificate,
        basis=evidence.basis if gives_basis and status == Status.OPTIMAL else None,
        history=tuple(monitor.history),
        linear_solver=linear_solver,
        timings=dict(monitor.stopwatch.seconds),
        violation=point.violation(program),
        tolerance=tol,
        method=method,
        start=start,
        row_names=program.row_names,
        col_names=program.col_names,
    )
