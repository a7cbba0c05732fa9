"""ipm as a solver for PuLP: `problem.solve(IPM())`."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from ipm.extras import import_extra
from ipm.interfaces.modelling import (
    has_point,
    integer_refusal,
    limits_of,
    matrix_of,
    solve_and_load,
)
from ipm.options import checked_options
from ipm.program import LinearProgram
from ipm.result import Result, Status

__all__ = ["IPM"]

pulp = import_extra("pulp", __name__)
LpSolver: Any = pulp.LpSolver

_PROVEN = {
    Status.OPTIMAL: (pulp.LpStatusOptimal, pulp.LpSolutionOptimal),
    Status.INFEASIBLE: (pulp.LpStatusInfeasible, pulp.LpSolutionInfeasible),
    Status.UNBOUNDED: (pulp.LpStatusUnbounded, pulp.LpSolutionUnbounded),
}


class IPM(LpSolver):
    """Takes PuLP's usual three arguments, and the options of `ipm.solve`.

    mip: False solves the relaxation. Otherwise integer variables are refused.
    msg: print the iteration log.
    timeLimit: seconds, after which the best point is loaded, with the status "Not Solved".
    """

    name = "IPM"

    def __init__(
        self, mip: bool = True, msg: bool = True, timeLimit: float | None = None, **options: Any
    ) -> None:
        super().__init__(mip=mip, msg=msg, timeLimit=timeLimit)
        self.optionsDict = options
        checked_options(**self._options())

    def available(self) -> bool:
        return True

    def copy(self) -> IPM:
        return type(self)(self.mip, self.msg, self.timeLimit, **self.optionsDict)

    def actualSolve(self, lp: Any, **options: Any) -> int:
        variables, constraints = lp.variables(), lp.constraints()
        if lp.sos1 or lp.sos2:
            raise pulp.PulpSolverError("the problem has SOS constraints, which ipm cannot solve")
        for variable in variables:
            if self.mip and variable.cat != pulp.LpContinuous:
                raise pulp.PulpSolverError(integer_refusal(variable.name, "use IPM(mip=False)"))
        options = self._options() | options
        load = partial(_load, lp, variables, constraints, checked_options(**options).acceptable_tol)
        return solve_and_load(_program(lp, variables, constraints), options, load)

    def _options(self) -> dict[str, Any]:
        return {"verbose": bool(self.msg), "time_limit": self.timeLimit} | self.optionsDict


def _program(lp: Any, variables: list[Any], constraints: list[Any]) -> LinearProgram:
    # By identity, because `==` between PuLP's variables builds a constraint.
    column = {id(variable): j for j, variable in enumerate(variables)}
    c = np.zeros(len(variables))
    for variable, cost in lp.objective.items():
        c[column[id(variable)]] = cost
    A = matrix_of(
        [[column[id(variable)] for variable, _ in row.items()] for row in constraints],
        (row.values() for row in constraints),
        len(variables),
    )
    return LinearProgram(
        c,
        A,
        *limits_of([(row.getLb(), row.getUb()) for row in constraints]),
        *limits_of([(variable.lowBound, variable.upBound) for variable in variables]),
        offset=lp.objective.constant,
        maximize=lp.sense == pulp.LpMaximize,
    )


def _load(lp: Any, variables: list[Any], constraints: list[Any], tol: float, result: Result) -> int:
    """Without a point, the values of an earlier solve are cleared."""
    is_loaded = has_point(result)
    for variable, x, z in zip(variables, *_lists(result.x, result.reduced_costs), strict=True):
        variable.varValue, variable.dj = (x, z) if is_loaded else (None, None)
    for row, Ax, y in zip(constraints, *_lists(result.activities, result.duals), strict=True):
        row.slack, row.pi = (-row.constant - Ax, y) if is_loaded else (None, None)
    is_feasible = is_loaded and result.errors.primal <= tol
    found = pulp.LpSolutionIntegerFeasible if is_feasible else pulp.LpSolutionNoSolutionFound
    lp.assignStatus(*_PROVEN.get(result.status, (pulp.LpStatusNotSolved, found)))
    return lp.status


def _lists(*arrays: Any) -> list[list[float]]:
    return [array.tolist() for array in arrays]
