"""The off-diagonal part of a Newton system."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from ipm.arrays import MAX_INDEX, Indices, Vector
from ipm.linalg._coupling import fill_coupling


class Coupling(NamedTuple):
    """A symmetric matrix K with no diagonal: both triangles in CSC form, indices sorted.

    Its nodes are the n columns of A and then its m rows, so K(x, y) = (Aᵀy, Ax).
    """

    indptr: Indices
    indices: Indices
    data: Vector


def coupling_of(A: sp.csc_array) -> Coupling:
    """K = [0 Aᵀ; A 0]."""
    if 2 * A.nnz > MAX_INDEX:
        raise ValueError(f"A has {A.nnz} nonzeros, but the limit is {MAX_INDEX // 2}")
    K = Coupling(
        np.zeros(sum(A.shape) + 1, np.int32), np.empty(2 * A.nnz, np.int32), np.empty(2 * A.nnz)
    )
    fill_coupling(A.indptr, A.indices, A.data, *K)
    return K
