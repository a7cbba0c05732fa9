"""Predicted times on one thread, in units of one flop of a large matrix product.

They were fitted to measured factorisations; docs/factorisation.md says how.
"""

from typing import NamedTuple

MICROSECOND = 35_000
RESCAN = 100  # an entry of a list that minimum degree reads again


class Prices(NamedTuple):
    """What each part of a factor costs, beyond its flops."""

    supernode: float
    row: float  # below a supernode's own columns
    scattered: float  # an entry of a supernode's update
    entry: float  # stored

    def of(self, supernodes: float, rows: float, scattered: float, entries: float) -> float:
        return (
            self.supernode * supernodes
            + self.row * rows
            + self.scattered * scattered
            + self.entry * entries
        )


FACTOR = Prices(supernode=1600, row=200, scattered=30, entry=200)
SOLVE = Prices(supernode=500, row=40, scattered=0, entry=40)

SOLVES_PER_FACTORISATION = 6
ITERATION = Prices(*(f + SOLVES_PER_FACTORISATION * s for f, s in zip(FACTOR, SOLVE, strict=True)))
