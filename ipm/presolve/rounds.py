"""The order in which the rules run, and when they stop."""

from __future__ import annotations

import math
from time import perf_counter

from ipm.presolve._reducer import Reducer
from ipm.presolve.presolved import Presolved
from ipm.program import LinearProgram

# Each reads the whole program once. The cheap rules then follow up on what it changed.
SWEEPS = [
    Reducer.remove_parallel_rows,
    Reducer.remove_parallel_columns,
    Reducer.remove_priced_out_columns,
    Reducer.remove_implied_free_columns,
    Reducer.remove_implied_rows,
]
# A round must remove this share of the rows and columns to earn another. It costs about as much
# as one iteration, and so is repaid over a few dozen of them.
LEAST_GAIN = 0.02
KNOBS = [0, 60, 1e-2, 1, 1, 1e9]


def presolve(program: LinearProgram, deadline: float = math.inf) -> Presolved:
    """Reduce a minimisation, until little more is gained or `perf_counter` passes `deadline`."""
    reducer = Reducer(program, KNOBS)
    reducer.apply_cheap_rules()
    before, left = math.inf, sum(reducer.size[:2])
    while left < (1 - LEAST_GAIN) * before:
        for sweep in SWEEPS:
            if perf_counter() >= deadline:
                break
            sweep(reducer)
            reducer.apply_cheap_rules()
        before, left = left, sum(reducer.size[:2])
    return Presolved(program, reducer)
