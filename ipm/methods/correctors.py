"""The search direction of the primal-dual method: Mehrotra's, improved by Gondzio's correctors."""

from __future__ import annotations

import math
import os

from ipm.methods._newton import aim, aim_into_box, aim_second_order, gap_after
from ipm.methods.newton import NewtonEquations
from ipm.methods.point import Direction, Steps

def P(name, default):
    return float(os.environ.get(name, default))

# Correctors keep each product λs within these multiples of the target.
BOX_LOW, BOX_HIGH = 0.1, 10.0
# A corrector aims at steps this much longer, and must win this share of that to earn another.
STEP_INCREASE = P("INC", 0.2)
WORTHWHILE_GAIN = P("GAIN", 0.1)
# Below this predictor step the second-order term misleads, and is damped.
SHORT_STEP = P("SHORT", 0.1)
MAX_CORRECTORS = 10
LEAST_CENTRING = 0.01
NC = int(P("NC", -1))
ENOUGH = P("ENOUGH", 0.9)


class PredictorCorrector:
    def __init__(self, newton: NewtonEquations) -> None:
        self._newton, self._point = newton, newton.point
        self._best, self._trial = newton.new_direction(), newton.new_direction()
        # A corrector costs one solve and saves a share of a factorisation.
        ratio = newton.system.solves_per_factorisation
        self._budget = min(1 + int(math.log2(1 + ratio)), MAX_CORRECTORS) if NC < 0 else NC

    def predict(self) -> Direction:
        """The affine direction, which aims at λs = 0."""
        aim(self._point.s, self._point.lam, 0.0, self._trial.change)
        self._newton.solve(self._trial)
        return self._trial

    def target(self, affine: Direction, gap: float) -> float:
        """1/t for this step: the further the affine direction gets, the less centring is needed."""
        if not gap > 0:
            return 0.0
        point = self._point
        left = gap_after(point.s, point.lam, affine.s, affine.lam, *affine.to_boundary.capped())
        return min(max(left / gap, LEAST_CENTRING), 1.0) ** 3 * gap / len(point.s)

    def correct(self, affine: Direction, target: float) -> Direction:
        """The direction to λs = target, with the affine one's second-order term."""
        s, lam = self._point.s, self._point.lam
        damping = min(1.0, min(affine.to_boundary) / SHORT_STEP)
        aim_second_order(s, lam, affine.s, affine.lam, target, damping, self._best.change)
        self._newton.solve(self._best)
        for _ in range(self._budget):
            if min(self._best.to_boundary) >= ENOUGH or not self._recentre(target):
                break
        return self._best

    def _recentre(self, target: float) -> bool:
        """Try one of Gondzio's correctors. True if another is worth trying."""
        best, trial = self._best, self._trial
        steps = best.to_boundary.capped()
        hoped = Steps(steps.primal + STEP_INCREASE, steps.dual + STEP_INCREASE).capped()
        aim_into_box(
            self._point.s, self._point.lam, best.s, best.lam, *hoped,
            BOX_LOW * target, BOX_HIGH * target, best.change, trial.change,
        )  # fmt: skip
        self._newton.solve(trial)
        reached = trial.to_boundary.capped()
        if not math.prod(reached) > math.prod(steps):
            return False
        self._best, self._trial = trial, best
        return sum(reached) - sum(steps) >= WORTHWHILE_GAIN * (sum(hoped) - sum(steps))
