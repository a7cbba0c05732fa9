"""Accurately centred points of a linear program as it is given."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NoReturn

import numpy as np
from numpy.typing import ArrayLike

from ipm.arrays import Vector, dot, finite_vector, refuse_where
from ipm.linalg.system import NewtonSystem
from ipm.linalg.threads import worker_threads
from ipm.methods.barrier_path import PerturbedPath
from ipm.methods.problem import ScaledProblem
from ipm.no_path import holds_a_line, why_no_path
from ipm.options import checked_options
from ipm.program import LinearProgram, as_minimisation
from ipm.stopwatch import Stopwatch
from ipm.verify import crossed_bound

# A Newton step from this decrement leaves its square, which is rounding.
FINAL_DECREMENT = 1e-8
# Directions are refined for as long as that gains anything.
TOLERANCE = 1e-15
# Far more than a centre needs. Where there is none, the steps go on for ever.
MAX_STEPS = 400
# The most that the residuals, priced by the point itself, may add up to, in units of 1/t. Where
# there is no path they add up to about 1 or more, however small they are.
MAX_DEFECT = 1e-2


@dataclass(frozen=True, eq=False)
class PathPoint:
    """The minimiser x of t·c·x − Σ log s. The other fields mean what they do in a `Result`."""

    t: float
    x: Vector
    slacks: Vector = field(repr=False)
    duals: Vector = field(repr=False)
    reduced_costs: Vector = field(repr=False)


@np.errstate(all="ignore")
def central_path(program: LinearProgram, ts: ArrayLike) -> list[PathPoint]:
    """The point of the central path for each t > 0, in the order of `ts`. Nothing is presolved.

    Each finite bound that is no equality has a slack s and a multiplier λ with λs = 1/t.
    If there is no path, a `ValueError` says why: the program is infeasible or unbounded, or has no
    interior or an unbounded optimal face.
    """
    if not isinstance(program, LinearProgram):
        raise TypeError(f"program is a {type(program).__name__}, but must be a LinearProgram")
    wanted = finite_vector("ts", ts)
    refuse_where(wanted <= 0, "ts", wanted, "above 0")
    ascending = np.unique(wanted).tolist()
    if not ascending:
        return []
    if crossed_bound(program):
        _refuse(program, ascending[0])
    options = checked_options(method="barrier")
    problem = ScaledProblem(as_minimisation(program))
    points = {}
    with worker_threads(options.threads) as workers:
        system = NewtonSystem(
            problem.K, problem.n, problem.is_equality, options.linear_solver, workers, Stopwatch()
        )
        if has_line := holds_a_line(problem, system):
            _refuse(program, ascending[0], has_line)
        path = PerturbedPath(problem, system, TOLERANCE, ascending[0] * problem.objective_scale)
        path.centre(options.alpha, options.beta)
        for t in ascending:
            if not _reach(path, t * problem.objective_scale, options.alpha, options.beta):
                _refuse(program, t)
            points[t] = _in_user_units(program, problem, path, t)
    return [points[t] for t in wanted.tolist()]


def _reach(path: PerturbedPath, t: float, alpha: float, beta: float) -> bool:
    """Go from a loose centre to the unperturbed centre for t. False if none was found."""
    path.move_towards(t, 0.0)
    for _ in range(MAX_STEPS):
        step = path.centre(alpha, beta)
        if not step.length:
            break
        if (path.t, path.theta) != (t, 0.0):
            if step.is_loosely_centred:
                path.move_towards(t, 0.0)
        elif step.decrement < FINAL_DECREMENT or step.is_rounding:
            point, residuals = path.point, path.residuals
            priced = dot(np.abs(point.xy), np.abs(residuals.node))
            priced += dot(point.lam, np.abs(residuals.slack))
            return t * priced + step.decrement**2 < MAX_DEFECT
    return False


def _refuse(program: LinearProgram, t: float, has_line: bool = False) -> NoReturn:
    if cause := why_no_path(program, has_line):
        raise ValueError(f"the program has no central path: {cause}")
    raise ValueError(f"the centre for t = {t:g} cannot be resolved in double precision")


def _in_user_units(
    program: LinearProgram, problem: ScaledProblem, path: PerturbedPath, t: float
) -> PathPoint:
    x, y = problem.unscale(path.point.xy)
    if program.maximize:
        y = 0.0 - y
    # Ax − b would lose a small slack to cancellation. 1/(t·s) unscales as a dual does.
    nodes, first = np.unique(problem.inequalities.node, return_index=True)
    multipliers = np.zeros(problem.n + problem.m)
    multipliers[nodes] = 1 / (path.t * path.point.s[first])
    _, lam = problem.unscale_directions(multipliers)
    slacks = np.where(program.row_lower == program.row_upper, 0.0, 1 / (t * lam))
    return PathPoint(t, x, slacks, y, program.c - y @ program.A)
