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

# A direction may leave this share of the present error, counted as at most ROUGH.
INEXACTNESS, ROUGH = 0.01, 0.1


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
        newton.tolerance = max(0.1 * options.tol, INEXACTNESS * min(residuals.errors.worst, ROUGH))
        affine = search.predict()
        target = search.target(affine, residuals.gap)
        direction = search.correct(affine, target)
        steps = step_lengths(point, direction, residuals.mu, target)
        point.advance(direction, steps)
        residuals.evaluate(point)
        watch.record(point, residuals, steps, t=1 / target if target else math.inf)
