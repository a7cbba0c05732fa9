"""The choice between the normal equations and the augmented system, by predicted cost."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ipm.arrays import Mask
from ipm.linalg.analysis import Analysis, analyse, analysis_cost, refined
from ipm.linalg.coupling import Coupling
from ipm.linalg.sketches import (
    AUGMENTED,
    BY_COLUMNS,
    BY_ROWS,
    FIXED_COST,
    NANOSECOND,
    PER_TERM,
    Choice,
    Sketch,
    most_promising,
)

# Eliminating a node joins all its neighbours. Above each of these degrees, it may be better kept.
DEGREE_LIMITS = (100, 20)
# Up to this degree, eliminating a node adds no entry, and any ordering would start with it.
HARMLESS_DEGREE = 2
# A second form is ordered if this many iterations' worth of its possible gain repay that.
SECOND_OPINION = 3
# A solve's time outside the factor, for an entry of K and for a node with its inequalities.
SOLVE_PER_ENTRY, SOLVE_PER_NODE = 1.0 * NANOSECOND, 15 * NANOSECOND


class Form(NamedTuple):
    sketch: Sketch
    analysis: Analysis

    @property
    def cost(self) -> float:
        return self.sketch.choice.cost(self.analysis.iteration_cost)

    def solves_per_factorisation(self, K: Coupling) -> float:
        """The time of the rest of an iteration, in units of one more solve."""
        vectors = FIXED_COST / 4 + SOLVE_PER_ENTRY * len(K.data) + SOLVE_PER_NODE * len(K.indptr)
        factor = PER_TERM * self.sketch.choice.terms + self.analysis.factor_cost
        return (factor + 2 * vectors) / (self.analysis.solve_cost + vectors)


def cheapest_form(K: Coupling, n: int, is_equality: Mask, definite: bool, deadline: float) -> Form:
    """`definite` allows the normal equations only. No slow ordering starts near the deadline."""
    nodes = _Nodes(K, n, is_equality)
    sketch = most_promising(K, nodes.normal_equations() if definite else nodes.all_choices())
    form = Form(sketch, analyse(sketch.pattern))
    if not definite and form.cost > 2 * FIXED_COST:
        form = _with_second_opinion(form, K, nodes.fewest())
    return Form(form.sketch, refined(form.sketch.pattern, form.analysis, deadline))


def _with_second_opinion(form: Form, K: Coupling, plain: Choice) -> Form:
    """The plain augmented system is never far from the best form, but it is slow to order."""
    first, entries = form.sketch.choice, len(K.data) / 2
    is_alike = first.kept >= 0.9 * plain.kept and first.terms <= entries
    gain = form.cost - plain.expected_cost(entries)
    if is_alike or SECOND_OPINION * gain <= analysis_cost(plain.kept, entries):
        return form
    sketch = most_promising(K, [plain])
    analysis = analyse(sketch.pattern, ceiling=form.cost / plain.premium)
    return min(form, Form(sketch, analysis), key=lambda f: f.cost) if analysis else form


class _Nodes:
    """The sets of nodes that are worth eliminating."""

    def __init__(self, K: Coupling, n: int, is_equality: Mask) -> None:
        self._n, self._degree = n, (K.indptr[1:] - K.indptr[:-1]).astype(float)
        self._columns = np.arange(len(self._degree)) < n
        self._inequalities = np.concatenate([np.zeros(n, bool), ~is_equality])
        # A Hessian joins columns to each other, and then they cannot be eliminated one by one.
        self._lone_columns = self._columns.copy()
        linked = self._degree[:n].nonzero()[0]
        self._lone_columns[linked] = K.indices[K.indptr[linked]] >= n

    def normal_equations(self) -> list[Choice]:
        sides = [self._choice(self._lone_columns), self._choice(~self._columns)]
        return [choice for choice in sides if choice.name != AUGMENTED]

    def all_choices(self) -> list[Choice]:
        """An equality row has E = 0, and is left to the ordering."""
        choices: list[Choice] = []
        for side in (self._lone_columns, self._inequalities):
            highest = self._degree[side].max(initial=0)
            shorter = [side & (self._degree <= limit) for limit in DEGREE_LIMITS if limit < highest]
            choices += map(self._choice, [side, *shorter])
        return choices

    def fewest(self) -> Choice:
        return self._choice(self._lone_columns & (self._degree <= HARMLESS_DEGREE))

    def _choice(self, is_eliminated: Mask) -> Choice:
        degree, n = self._degree[is_eliminated], self._n
        columns = np.count_nonzero(is_eliminated[:n])
        counts, rows = (columns, len(degree) - columns), len(is_eliminated) - n
        name = BY_ROWS if counts == (n, 0) else BY_COLUMNS if counts == (0, rows) else AUGMENTED
        terms = float(np.add.reduce(degree * degree)) / 2
        return Choice(name, is_eliminated, len(is_eliminated) - len(degree), terms)
