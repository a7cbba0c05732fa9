"""What remains of the Newton system when some unconnected nodes are eliminated.

Eliminating all columns leaves the normal equations by rows, and all rows those by columns.
Eliminating fewer leaves an augmented system. A sketch knows its matrix, but not yet its factor.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ipm.arrays import MAX_INDEX, Mask
from ipm.linalg import prices
from ipm.linalg._schur import Schur
from ipm.linalg.analysis import Pattern
from ipm.linalg.coupling import Coupling
from ipm.linalg.memory import ALWAYS_FITS, available_memory

BY_ROWS = "normal equations by rows"
BY_COLUMNS = "normal equations by columns"
AUGMENTED = "augmented system"

NANOSECOND = prices.MICROSECOND / 1000
# An iteration's time for a term of the product; and, before any ordering is known, for an entry
# of the matrix with its usual fill and for a node.
PER_TERM, PER_ENTRY, PER_NODE = 1.0 * NANOSECOND, 20 * NANOSECOND, 80 * NANOSECOND
# Normal equations are the more accurate: an augmented system must be this much cheaper to be
# chosen, counting the time that an iteration takes whatever its form.
AUGMENTED_PREMIUM, FIXED_COST = 1.3, 100 * prices.MICROSECOND
# An entry's index and value, its two places in the ordering's graph, and its place in the factor.
BYTES_PER_ENTRY = 40


class Choice(NamedTuple):
    """A set of nodes to eliminate, and what is known of its cost before any product is formed."""

    name: str
    is_eliminated: Mask
    kept: int
    terms: float  # multiplications that form the matrix

    @property
    def premium(self) -> float:
        return AUGMENTED_PREMIUM if self.name == AUGMENTED else 1.0

    def cost(self, factor_and_solves: float) -> float:
        return self.premium * (FIXED_COST + PER_TERM * self.terms + factor_and_solves)

    def expected_cost(self, entries: float) -> float:
        return self.cost(PER_NODE * self.kept + PER_ENTRY * entries)


class Sketch(NamedTuple):
    choice: Choice
    schur: Schur
    pattern: Pattern


def most_promising(K: Coupling, choices: list[Choice]) -> Sketch:
    """The choice with the cheapest matrix. No pattern grows beyond the size that could win."""
    best, lowest = None, math.inf
    for choice in sorted(choices, key=lambda choice: choice.expected_cost(0)):
        affordable = (lowest - choice.expected_cost(0)) / (choice.premium * PER_ENTRY)
        if affordable >= choice.kept and (sketch := _sketch(K, choice, affordable)):
            best, lowest = sketch, choice.expected_cost(len(sketch.pattern.indices))
    if best is None:
        entries = min(min(choice.terms, choice.kept**2 / 2) for choice in choices)
        is_normal = all(choice.name != AUGMENTED for choice in choices)
        raise MemoryError(
            f"the Newton system has up to {entries:,.0f} entries, which do not fit in memory"
            + ("; the built-in factorisation can avoid the normal equations" if is_normal else "")
        )
    return best


def _sketch(K: Coupling, choice: Choice, affordable: float) -> Sketch | None:
    kept = choice.kept
    bound = min(choice.terms + len(K.data) / 2, kept * kept / 2) + kept
    most = min(bound, affordable, MAX_INDEX // 2)
    if BYTES_PER_ENTRY * most > ALWAYS_FITS:
        most = min(most, max(available_memory(), 0) / BYTES_PER_ENTRY)
    # The kernel wants room for a full column before it starts one.
    indptr, indices = np.empty(kept + 1, np.int32), np.empty(int(most) + kept, np.int32)
    schur = Schur(K, choice.is_eliminated)
    count = schur.pattern(indptr, indices)
    if not 0 <= count <= most:
        return None
    return Sketch(choice, schur, Pattern(indptr, indices[:count].copy()))
