"""A program that no rule can reduce, to which a test adds what one rule looks for."""

import numpy as np
from hypothesis import given, settings

from ipm import LinearProgram
from ipm.presolve import presolve
from tests.planted import INF, in_other_units, seeds
from tests.presolve.round_trip import assert_survives

CORE_ROWS, CORE_COLS = 6, 8


def examples(test):
    return settings(max_examples=15)(given(seeds)(test))


class Draft:
    """Dense rows −1 ≤ Ax ≤ 1 on columns −2 ≤ x ≤ 2. Zero is feasible, and costs are random."""

    def __init__(self, rng):
        self.rng = rng
        self.entries, self.rows, self.cols = {}, [], []
        for _ in range(CORE_ROWS):
            self.row({}, -1, 1)
        for _ in range(CORE_COLS):
            self.dense_column(-2, 2)

    def number(self):
        """Of either sign, and between 1 and 2 in size."""
        return self.rng.choice([-1, 1]) * self.rng.uniform(1, 2)

    def row(self, entries, lower=-INF, upper=INF):
        self.entries |= {(len(self.rows), j): a for j, a in entries.items()}
        self.rows.append((lower, upper))
        return len(self.rows) - 1

    def column(self, entries, lower=-INF, upper=INF, cost=None):
        self.entries |= {(i, len(self.cols)): a for i, a in entries.items()}
        self.cols.append((lower, upper, self.number() if cost is None else cost))
        return len(self.cols) - 1

    def numbers(self, count):
        return {k: self.number() for k in range(count)}

    def dense_row(self, lower=-INF, upper=INF):
        return self.row(self.numbers(CORE_COLS), lower, upper)

    def dense_column(self, lower=-INF, upper=INF, cost=None):
        return self.column(self.numbers(CORE_ROWS), lower, upper, cost)

    def program(self):
        A = np.zeros((len(self.rows), len(self.cols)))
        A[tuple(np.transpose(list(self.entries)))] = list(self.entries.values())
        *col_bounds, c = np.transpose(self.cols)
        return LinearProgram(c, A, *np.transpose(self.rows), *col_bounds)

    def assert_reduced_by(self, rule, rows, cols):
        """The rule applies, that many rows and columns go, and the answer survives."""
        program = in_other_units(self.program(), self.rng, decades=0.3)
        presolved = assert_survives(program)
        assert presolved.applied[rule] > 0
        assert tuple(np.subtract(program.A.shape, presolved.program.A.shape)) == (rows, cols)
        return presolved.program

    def assert_not_reduced_by(self, rule):
        assert presolve(self.program()).applied[rule] == 0
