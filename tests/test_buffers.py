"""Kernels that take pointers refuse a vector that they would misread."""

import numpy as np
import pytest
import scipy.sparse as sp

from ipm.linalg.kkt.matrix import kkt_matrix


@pytest.mark.parametrize(
    "vector",
    [
        np.ones(3),
        np.ones(4, np.float32),
        np.ones(4, np.int64),
        np.ones(4, ">f8" if np.little_endian else "<f8"),
        np.ones(8)[::2],
        np.ones((4, 1)),
        [1.0] * 4,
    ],
    ids=["short", "single", "integer", "swapped", "strided", "matrix", "list"],
)
def test_a_vector_of_another_type_or_length_is_refused(vector):
    K = kkt_matrix(sp.csc_array(np.eye(2)))
    K.multiply(np.ones(4), np.empty(4), np.empty(4))
    with pytest.raises(ValueError, match=r"contiguous vector of float64|there must be 4"):
        K.multiply(vector, np.empty(4), np.empty(4))
