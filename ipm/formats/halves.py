"""Rows with two bounds that a format cannot state at once, written as two rows and joined again.

The second half follows the first, with the same coefficients, and its name ends in `SUFFIX`.
Any other solver reads the pair as the same constraint.
"""

from __future__ import annotations

from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from ipm.program import LinearProgram, derived

SUFFIX = "~upper"


def split_rows(program: LinearProgram, chosen: NDArray[np.bool_]) -> LinearProgram:
    """A program with names, with each chosen row as two halves."""
    if not chosen.any():
        return program
    source = np.repeat(np.arange(len(chosen)), 1 + chosen)
    second = np.flatnonzero(np.diff(source) == 0) + 1
    lower, upper = program.row_lower[source], program.row_upper[source]
    upper[second - 1], lower[second] = np.inf, -np.inf
    names = np.array(program.row_names, object)[source]
    names[second] += SUFFIX
    return _with_rows(program, source, row_lower=lower, row_upper=upper, row_names=tuple(names))


def join_rows(program: LinearProgram) -> LinearProgram:
    """The program with each pair of halves as one row."""
    names = program.row_names or ()
    if SUFFIX not in "\n".join(names):
        return program
    first = np.flatnonzero(
        np.array([after == name + SUFFIX for name, after in pairwise(names)], bool)
        & np.isfinite(program.row_lower[:-1])
        & np.isinf(program.row_upper[:-1])
        & np.isinf(program.row_lower[1:])
    )
    rows = program.A.tocsr()
    first = first[np.diff((rows[first] != rows[first + 1]).indptr) == 0]
    upper = program.row_upper.copy()
    upper[first] = upper[first + 1]
    kept = np.delete(np.arange(len(names)), first + 1)
    return _with_rows(
        program,
        kept,
        row_lower=program.row_lower[kept],
        row_upper=upper[kept],
        row_names=tuple(names[row] for row in kept.tolist()),
    )


def _with_rows(program: LinearProgram, rows: NDArray[np.intp], **fields: object) -> LinearProgram:
    A = program.A[rows].sorted_indices()
    return derived(program, A=A, col_names=program.col_names, **fields)
