"""The ridge added to D and E before a factorisation, adapted to the errors that it leaves.

A ridge δ on E puts an error δ·Δy into the rows' equations, and keeps the rounding in the columns'
equations near ε/δ·Δx. A ridge ρ on D does the same with the sides exchanged. No fixed value suits
every program, so each ridge moves towards the point where its two errors balance.
"""

from __future__ import annotations

import math
from typing import NamedTuple

LEAST, FIRST, MOST = 1e-15, 1e-11, 1e-5
LARGEST_CHANGE = 100.0
# Refinement removes a ridge's error more easily than rounding, so rounding counts this much more.
ROUNDING_WEIGHT = 10.0
# Errors below this share of the tolerance leave the ridge as it is. So do those below the floor,
# which no ridge would lower.
HARMLESS, FLOOR = 0.1, 1e-12


class SolveErrors(NamedTuple):
    """The largest relative residuals of one solve, by cause and side."""

    column_rounding: float
    column_ridge: float
    row_rounding: float
    row_ridge: float


class Ridge(NamedTuple):
    columns: float = FIRST
    rows: float = FIRST

    def balanced(self, errors: SolveErrors, tolerance: float) -> Ridge:
        return Ridge(
            _balanced(self.columns, errors.column_ridge, errors.row_rounding, tolerance),
            _balanced(self.rows, errors.row_ridge, errors.column_rounding, tolerance),
        )

    def is_far_from(self, other: Ridge) -> bool:
        return any(not 0.1 < mine / theirs < 10 for mine, theirs in zip(self, other, strict=True))


NO_RIDGE = Ridge(0.0, 0.0)


def _balanced(ridge: float, harm: float, rounding: float, tolerance: float) -> float:
    if max(rounding, harm) <= max(HARMLESS * tolerance, FLOOR):
        return ridge
    change = math.sqrt(ROUNDING_WEIGHT * rounding / harm) if harm > 0 else LARGEST_CHANGE
    if not change < LARGEST_CHANGE:  # also after an overflow
        change = LARGEST_CHANGE
    return min(max(ridge * max(change, 1 / LARGEST_CHANGE), LEAST), MOST)
