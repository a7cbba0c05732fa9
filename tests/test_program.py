import pickle

import numpy as np
import pytest
import scipy.sparse as sp

from ipm import LinearProgram

GOOD = {"c": [1, 2], "A": [[1, 0], [3, 4]], "row_lower": [1, 2]}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"c": [1, np.nan]}, r"c\[1\] is nan"),
        ({"c": [1, np.inf]}, r"c\[1\] is inf, but must be finite"),
        ({"c": [1, 2j]}, "c must be .* complex"),
        ({"c": ["a", "b"]}, "c must be an array of real numbers"),
        ({"c": [[1, 2], [3, 4]]}, r"c has shape \(2, 2\)"),
        ({"A": [[1, 2, 3]]}, r"A has shape \(1, 3\).* 2 columns"),
        ({"A": [[1, 2], [3]]}, "A must be an array of real numbers"),
        ({"A": sp.coo_array([[1, np.nan], [0, 1]])}, r"A\[0, 1\] is nan"),
        ({"A": sp.csr_array([[1j, 0], [0, 1]])}, "A must be .* complex"),
        ({"row_lower": [1, 2, 3]}, r"row_lower has shape \(3,\)"),
        ({"row_lower": [1, np.inf]}, r"row_lower\[1\] is inf"),
        ({"col_upper": np.nan}, "col_upper is nan"),
        ({"offset": [1, 2]}, "offset has 2 entries"),
        ({"maximize": "yes"}, "maximize is 'yes'"),
        ({"row_names": ["a"]}, "row_names has 1 entries"),
        ({"col_names": ["a", 3]}, r"col_names\[1\] is 3"),
    ],
)
def test_a_bad_argument_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        LinearProgram(**GOOD | changes)


@pytest.mark.parametrize(
    "kind", [sp.csr_matrix, sp.csc_array, sp.coo_array, sp.lil_array, sp.dok_array, sp.dia_array]
)
def test_every_sparse_format_gives_the_same_matrix(kind):
    program = LinearProgram(**GOOD | {"A": kind(np.array(GOOD["A"]))})
    assert isinstance(program.A, sp.csc_array)
    assert program.A.toarray().tolist() == GOOD["A"]


def test_the_callers_arrays_are_neither_changed_nor_shared():
    A = sp.csc_array(([1.0, 2.0, 0.0], [1, 1, 0], [0, 3]), shape=(2, 1))
    upper = np.array([1e20, 5.0])
    program = LinearProgram([1], A, 0, upper)
    assert A.data.tolist() == [1, 2, 0] and upper[0] == 1e20
    upper[1] = A.data[0] = 7
    assert program.A.data.tolist() == [3] and program.row_upper.tolist() == [np.inf, 5]


def test_a_program_is_immutable_even_after_pickling():
    program = pickle.loads(pickle.dumps(LinearProgram(**GOOD)))
    with pytest.raises(AttributeError, match="immutable"):
        program.offset = 1
    for array in (program.c, program.A.data, program.col_lower):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
