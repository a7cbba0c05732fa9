"""Which bounds are active at the optimum, judged by the ratios of slacks to multipliers."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ipm.arrays import Indices, Vector
from ipm.crossover._side import Side
from ipm.crossover.slack_form import Point, SlackForm
from ipm.verify import ROUNDING

# The violation that a vertex may keep, in the user's units or in typical values if those are
# smaller. Less takes more simplex pivots, and leaves the ratio test less choice of pivots.
TOLERANCE = 1e-9
# An optimum at zero has only noise for values, which must not pass for their typical size.
LEAST_TYPICAL = 1e-4


class Guess(NamedTuple):
    """A complementary pair: each x is on a bound, or else its z is zero."""

    primal: Side
    dual: Side
    inactive: Indices  # the variables off their bounds, the clearest cases first


def guess(form: SlackForm, point: Point) -> Guess:
    x = np.clip(point.x, form.lower, form.upper)
    above, below = x - form.lower, form.upper - x
    x_unit = _typical(point.x) + LEAST_TYPICAL
    z_unit = _typical(form.cost[form.cost != 0]) or 1.0

    # A multiplier's sign names its bound, which is active if slack/multiplier is below 1.
    leans_low = point.z > 0
    is_pressed = np.where(leans_low, above, below) / x_unit < np.abs(point.z) / z_unit
    # Postsolve leaves values on their bounds with no multiplier.
    slack = np.minimum(above, below)
    is_active = is_pressed | (slack <= ROUNDING * point.x_terms)
    is_low = np.where(is_pressed, leans_low, above <= below)
    inactive = np.flatnonzero(~is_active)

    x = np.where(is_active, np.where(is_low, form.lower, form.upper), x)
    z_lower = np.where(x < form.upper, 0.0, -np.inf)
    z_upper = np.where(x > form.lower, 0.0, np.inf)
    z = np.clip(point.z, z_lower, z_upper)
    return Guess(
        Side(x, form.lower, form.upper, TOLERANCE * np.minimum(form.scale, x_unit)),
        Side(z, z_lower, z_upper, TOLERANCE * np.minimum(1 / form.scale, z_unit)),
        inactive[np.argsort(-slack[inactive], kind="stable")].astype(np.int32),
    )


def _typical(values: Vector) -> float:
    return float(np.add.reduce(np.abs(values))) / max(len(values), 1)
