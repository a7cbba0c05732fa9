"""The choice between the normal equations and the augmented system, by predicted cost.

Every form is what remains of the Newton system when some unconnected nodes are eliminated:
all columns for the normal equations by rows, all rows for those by columns, and fewer for an
augmented system.
"""

from __future__ import annotations

import math
import os
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ipm.arrays import MAX_INDEX, Mask
from ipm.linalg import prices
from ipm.linalg._schur import Schur
from ipm.linalg.analysis import Analysis, Pattern, analyse, refined
from ipm.linalg.coupling import Coupling
from ipm.linalg.memory import available_memory

BY_ROWS = "normal equations by rows"
BY_COLUMNS = "normal equations by columns"
AUGMENTED = "augmented system"

NANOSECOND = prices.MICROSECOND / 1000
# An iteration's time for one term of the product, and before any ordering is known, for an entry
# of the matrix with its usual fill and for a node.
PER_TERM, PER_ENTRY, PER_NODE = 1.0 * NANOSECOND, 20 * NANOSECOND, 80 * NANOSECOND
# Normal equations are the more accurate: another form must be this much cheaper to be chosen,
# counting the time that an iteration takes whatever its form.
AUGMENTED_PREMIUM, FIXED_COST = 1.3, 100 * prices.MICROSECOND
# Eliminating a node joins all its neighbours. Beyond each of these degrees, it may be better kept.
DEGREE_LIMITS = (math.inf, 100, 20)
# A second form is ordered if this many iterations' worth of its possible gain repays that.
SECOND_OPINION = 4


class Sketch(NamedTuple):
    """A form whose matrix is known, but not yet its factor."""

    name: str
    is_eliminated: Mask
    schur: Schur
    pattern: Pattern
    terms: float  # multiplications that form the matrix


class Form(NamedTuple):
    sketch: Sketch
    analysis: Analysis

    @property
    def cost(self) -> float:
        cost = PER_TERM * self.sketch.terms + self.analysis.iteration_cost
        return _with_premium(self.sketch.name, cost)


def cheapest_form(K: Coupling, n: int, is_equality: Mask, definite: bool) -> Form:
    """`definite` allows the normal equations only."""
    nodes = _Nodes(K, n, is_equality)
    sketch = _most_promising(nodes, nodes.normal_choices() if definite else nodes.choices())
    form = Form(sketch, analyse(sketch.pattern))
    # Left to itself, the ordering is never far from the best form, but it takes the longest.
    plain = nodes.lone_columns & (nodes.degree <= 2)
    kept, entries = len(plain) - np.count_nonzero(plain), len(K.data) / 2
    gain = form.cost - _with_premium(AUGMENTED, PER_ENTRY * entries + PER_NODE * kept)
    is_other = len(sketch.pattern.indptr) < 0.9 * kept or sketch.terms > entries
    if not definite and is_other and SECOND_OPINION * gain > NANOSECOND * (200 * entries + 800 * kept):
        second = _most_promising(nodes, iter([plain]))
        form = min(form, Form(second, analyse(second.pattern)), key=lambda found: found.cost)
    return form._replace(analysis=refined(form.sketch.pattern, form.analysis))


class _Nodes:
    def __init__(self, K: Coupling, n: int, is_equality: Mask) -> None:
        self.K, self._n = K, n
        self.degree = np.diff(K.indptr)
        self.columns = np.arange(len(self.degree)) < n
        self.inequalities = np.concatenate([np.zeros(n, bool), ~is_equality])
        # A Hessian joins columns to each other, and then they cannot be eliminated one by one.
        self.lone_columns = self.columns.copy()
        linked = np.flatnonzero(self.degree[:n])
        self.lone_columns[linked] = K.indices[K.indptr[linked]] >= n

    def normal_choices(self) -> Iterator[Mask]:
        if self.lone_columns[: self._n].all():
            yield self.columns
        yield ~self.columns

    def choices(self) -> Iterator[Mask]:
        """Sets of nodes to eliminate. An equality row has E ≈ 0, and is left to the ordering."""
        for side in (self.lone_columns, self.inequalities):
            highest = self.degree.max(initial=0, where=side)
            for limit in DEGREE_LIMITS:
                if limit < highest or limit == math.inf:
                    yield side & (self.degree <= limit)

    def name(self, is_eliminated: Mask) -> str:
        if (is_eliminated == self.columns).all():
            return BY_ROWS
        return BY_COLUMNS if (is_eliminated != self.columns).all() else AUGMENTED


def _most_promising(nodes: _Nodes, choices: Iterator[Mask]) -> Sketch:
    """The choice with the cheapest matrix. No pattern is formed beyond the size that could win."""
    floors = []
    for is_eliminated in choices:
        degree = nodes.degree[is_eliminated].astype(float)
        terms, kept = float((degree * degree).sum()) / 2, len(is_eliminated) - len(degree)
        name = nodes.name(is_eliminated)
        floors.append((_with_premium(name, PER_TERM * terms + PER_NODE * kept), terms, kept, name, is_eliminated))
    best, lowest = None, math.inf
    for floor, terms, kept, name, is_eliminated in sorted(floors, key=lambda found: found[0]):
        if floor >= lowest:
            break
        price = _with_premium(name, PER_ENTRY) - _with_premium(name, 0)
        most = min(terms + len(nodes.K.data) / 2, kept * kept / 2, (lowest - floor) / price)
        room = int(min(most + 2 * kept + 1, MAX_INDEX // 2))
        schur = Schur(nodes.K, is_eliminated)
        indptr, indices = np.empty(kept + 1, np.int32), np.empty(room, np.int32)
        count = schur.pattern(indptr, indices)
        if count >= 0 and floor + price * count < lowest:
            best = Sketch(name, is_eliminated, schur, Pattern(indptr, indices[:count].copy()), terms)
            lowest = floor + price * count
    if best is None:
        raise MemoryError("the normal equations have too many entries")
    return best


def _with_premium(name: str, cost: float) -> float:
    return (FIXED_COST + cost) * (AUGMENTED_PREMIUM if name == AUGMENTED else 1.0)
