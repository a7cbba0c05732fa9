"""The primal-dual method: Newton's method on the optimality conditions with λᵢsᵢ = 1/t."""

from __future__ import annotations

import math

from ipm.linalg.system import NewtonSystem
from ipm.methods.correctors import PredictorCorrector, P
from ipm.methods.newton import NewtonEquations
from ipm.methods.problem import ScaledProblem
from ipm.methods.regularisation import diagonals
from ipm.methods.residuals import Residuals
from ipm.methods.start import starting_point
from ipm.methods.watch import Watch
from ipm.options import Options

# Closer to the boundary is faster while it works, and jams sooner.
STEP_FRACTION = P("FRAC", 0.995)
ACC = P("ACC", 1e-2)


def primal_dual(
    problem: ScaledProblem, system: NewtonSystem, watch: Watch, options: Options
) -> None:
    point = starting_point(problem, system)
    residuals = Residuals(problem)
    newton = NewtonEquations(system, point, residuals)
    search = PredictorCorrector(newton)
    residuals.evaluate(point)
    while not watch.should_stop(point, residuals):
        system.update(*diagonals(problem, newton, residuals.mu))
        newton.tolerance = max(0.1 * options.tol, ACC * min(residuals.errors.worst, 1e-2))
        affine = search.predict()
        target = search.target(affine, residuals.gap)
        direction = search.correct(affine, target)
        steps = direction.to_boundary.capped(STEP_FRACTION)
        point.advance(direction, steps)
        residuals.evaluate(point)
        watch.record(point, residuals, steps, t=1 / target if target else math.inf)
