"""The primal-dual method: Newton's method on the optimality conditions with λᵢsᵢ = 1/t."""

from __future__ import annotations

import math

from ipm.linalg.system import NewtonSystem
from ipm.methods.correctors import PredictorCorrector
from ipm.methods.newton import NewtonEquations
from ipm.methods.problem import ScaledProblem
from ipm.methods.regularisation import diagonals
from ipm.methods.residuals import Residuals
from ipm.methods.start import starting_point
from ipm.methods.steps import step_lengths
from ipm.methods.watch import Watch
from ipm.options import Options
from ipm.verify import ROUNDING

# A direction may leave this share of the present error, counted as at most ROUGH.
INEXACTNESS, ROUGH = 0.01, 0.1
# The share of λ·s by which residuals may hold the objectives apart.
HARMLESS_EFFECT = 0.3
# Below the first share of the tolerance, the gap is cut by no more than the second factor a step.
SPARE_GAP, SLOW_FALL = 0.01, 0.1


def primal_dual(
    problem: ScaledProblem, system: NewtonSystem, watch: Watch, options: Options
) -> None:
    point = starting_point(problem, system)
    residuals = Residuals(problem, system.team)
    newton = NewtonEquations(system, point, residuals)
    search = PredictorCorrector(newton)
    residuals.evaluate(point)
    while not watch.should_stop(point, residuals):
        system.update(*diagonals(problem, newton, residuals.mu))
        newton.tolerance = _tolerance(residuals, options.tol)
        affine = search.predict()
        target = max(search.target(affine, residuals.gap), _least_target(residuals, options.tol))
        direction = search.correct(affine, target)
        steps = step_lengths(point, direction, residuals.mu, target)
        point.advance(direction, steps)
        residuals.evaluate(point)
        watch.record(point, residuals, steps, t=1 / target if target else math.inf)


def _least_target(residuals: Residuals, tol: float) -> float:
    """Far below the tolerance λ·s falls slowly: the residuals need slacks above their rounding."""
    share = SPARE_GAP * tol * residuals.objective_size / residuals.gap if residuals.gap else 0.0
    return residuals.mu * min(share, SLOW_FALL)


def _tolerance(residuals: Residuals, tol: float) -> float:
    """The residuals that a direction may leave."""
    errors = residuals.errors
    tolerance = INEXACTNESS * min(errors.worst, ROUGH)
    if errors.worst > tol:
        tolerance = max(tolerance, 0.1 * tol)
    # Times a huge x or y, even small residuals can hold the objectives further apart than λ·s.
    effect = abs(residuals.primal_objective - residuals.dual_objective - residuals.gap)
    if effect > HARMLESS_EFFECT * residuals.gap:
        tolerance = min(tolerance, 0.1 * max(errors.primal, errors.dual))
    return max(tolerance, ROUNDING)
