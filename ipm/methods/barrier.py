"""The log-barrier method: minimise t·c·x − Σ log s by Newton's method, for ever larger t."""

from __future__ import annotations

import math
from itertools import count

from ipm.linalg.system import NewtonSystem
from ipm.methods.barrier_path import NewtonStep, PerturbedPath
from ipm.methods.point import Steps
from ipm.methods.problem import ScaledProblem
from ipm.methods.schedule import growth_factor
from ipm.methods.watch import Watch
from ipm.options import Options

# The most that t grows by in one move of the method's own choosing: a longer one magnifies the
# error of a loose centre.
MAX_GROWTH = 1e3
# Damped steps jam against the boundary on their way to a centre for a much larger t. So a larger
# `mu` or `t0` is reached through loose centres this far apart.
MAX_JUMP = 30.0
# A barrier needs about this many steps for the progress of one primal-dual step.
STEPS_PER_CHECK = 4


def barrier(problem: ScaledProblem, system: NewtonSystem, watch: Watch, options: Options) -> None:
    t0 = options.t0 * problem.objective_scale if options.t0 else None
    path = PerturbedPath(problem, system, options.tol, t0 or math.inf)
    t = t0 or path.t
    mu = growth_factor(options.mu, len(path.point.s))
    # With a small μ, a stall shows no sooner than t doubles.
    steps_per_check = max(STEPS_PER_CHECK, math.ceil(1 / math.log2(mu or 2)))
    for steps in count():
        if watch.should_stop(path.point, path.residuals, may_stall=steps % steps_per_check == 0):
            return
        if steps and step.is_loosely_centred:
            if path.t < t:
                path.jump_to(min(t, MAX_JUMP * path.t))
            elif is_centred(step, options.inner_tol):
                if mu:
                    t *= mu
                    path.jump_to(min(t, MAX_JUMP * path.t))
                else:
                    path.move_towards(MAX_GROWTH * t, path.theta / MAX_GROWTH)
                    t = path.t
        step = path.centre(options.alpha, options.beta)
        watch.record(path.point, path.residuals, Steps(step.length, 1.0), t, step.decrement)


def is_centred(step: NewtonStep, inner_tol: float | None) -> bool:
    return inner_tol is None or step.decrement**2 / 2 < inner_tol or step.is_rounding
