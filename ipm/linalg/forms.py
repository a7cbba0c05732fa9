"""The choice between the normal equations and the augmented system, by predicted cost.

Every form is what remains of the Newton system when some unconnected nodes are eliminated:
all columns for the normal equations by rows, all rows for those by columns, and fewer for an
augmented system.
"""

from __future__ import annotations

import os
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ipm.arrays import MAX_INDEX
from ipm.linalg._schur import Schur
from ipm.linalg.analysis import Analysis, Pattern, analyse, refined
from ipm.linalg.coupling import Coupling

Mask = NDArray[np.bool_]

BY_ROWS = "normal equations by rows"
BY_COLUMNS = "normal equations by columns"
AUGMENTED = "augmented system"


class Form(NamedTuple):
    name: str
    is_eliminated: Mask
    schur: Schur
    pattern: Pattern
    analysis: Analysis


def _form(K, name, is_eliminated):
    degree = np.diff(K.indptr).astype(float)
    d = degree[is_eliminated]
    kept = len(degree) - len(d)
    room = int(min((d * (d - 1)).sum() / 2 + len(K.data) / 2, kept * kept / 2) + 2 * kept + 1)
    schur = Schur(K, is_eliminated)
    indptr, indices = np.empty(kept + 1, np.int32), np.empty(min(room, MAX_INDEX), np.int32)
    count = schur.pattern(indptr, indices)
    pattern = Pattern(indptr, indices[:count].copy())
    return Form(name, is_eliminated, schur, pattern, analyse(pattern))


def cheapest_form(K: Coupling, n: int, is_equality: Mask, definite: bool) -> Form:
    degree = np.diff(K.indptr)
    is_column = np.arange(len(degree)) < n
    is_bipartite = not (K.indices[: K.indptr[n]] < n).any()
    rows, cols = (degree[:n] ** 2.0).sum(), (degree[n:] ** 2.0).sum()
    which = os.environ.get("FORM", "cols" if cols < rows and not is_equality.any() else "rows" if rows < 50 * len(K.data) or definite else "aug")
    if not is_bipartite:
        form = _form(K, AUGMENTED, ~is_column & (degree <= 2) & np.r_[np.zeros(n, bool), ~is_equality])
    elif which == "rows":
        form = _form(K, BY_ROWS, is_column)
    elif which == "cols":
        form = _form(K, BY_COLUMNS, ~is_column)
    else:
        form = _form(K, AUGMENTED, is_column & (degree <= 2))
    return form._replace(analysis=refined(form.pattern, form.analysis))
