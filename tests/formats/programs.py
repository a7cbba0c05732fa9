"""Helpers that read small texts, and compare programs with each other and with HiGHS's."""

import highspy
import numpy as np
import pytest
import scipy.sparse as sp

from ipm import FormatError, LinearProgram
from ipm.formats import parse

VECTORS = ("c", "row_lower", "row_upper", "col_lower", "col_upper")
INF = np.inf

# One program three times: as arrays, in fixed MPS format and in LP format.
SAMPLE = LinearProgram(
    [1.5, -2, 0],
    [[1, 1000, 0], [0, 3, -1], [2, 0, 0.25]],
    [-INF, 2, 1],
    [4, 2, 7],
    [0, -INF, -1],
    [8, INF, INF],
    offset=5,
    maximize=True,
    row_names=["cap", "link", "band"],
    col_names=["x", "y", "z"],
)
MPS = """\
NAME          sample
OBJSENSE
    MAX
ROWS
 N  gain
 L  cap
 E  link
 G  band
COLUMNS
    x         gain               1.5   cap                  1
    x         band                 2
    y         gain                -2   cap               1000
    y         link                 3
    z         link                -1   band              0.25
RHS
    rhs       gain                -5   cap                  4
    rhs       link                 2   band                 1
RANGES
    rng       band                 6
BOUNDS
 UP bnd       x                    8
 FR bnd       y
 LO bnd       z                   -1
ENDATA
"""
LP = """\
Maximize
 gain: 1.5 x - 2 y + 5
Subject To
 cap: x + 1000 y <= 4
 link: 3 y - z = 2
 band: 1 <= 2 x + 0.25 z <= 7
Bounds
 x <= 8
 y free
 z >= -1
End
"""


def parsed(text, **options):
    return parse(text if isinstance(text, bytes) else text.encode(), "model", **options)


def assert_refused(text, cause, line, **options):
    with pytest.raises(FormatError, match=cause) as caught:
        parsed(text, **options)
    assert (caught.value.file, caught.value.line) == ("model", line)


def bounds(lower, upper):
    return list(zip(lower.tolist(), upper.tolist(), strict=True))


def assert_same(found, expected, *, names=True):
    assert found.A.shape == expected.A.shape
    assert (found.A != expected.A).nnz == 0
    for field in (*VECTORS, "offset", "maximize"):
        np.testing.assert_array_equal(getattr(found, field), getattr(expected, field), field)
    if names:
        assert (found.row_names, found.col_names) == (expected.row_names, expected.col_names)


def read_by_highs(path):
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("small_matrix_value", 1e-12)
    assert highs.readModel(str(path)) != highspy.HighsStatus.kError
    lp = highs.getLp()
    a = lp.a_matrix_
    return LinearProgram(
        lp.col_cost_,
        sp.csc_array((a.value_, a.index_, a.start_), shape=(lp.num_row_, lp.num_col_)),
        lp.row_lower_,
        lp.row_upper_,
        lp.col_lower_,
        lp.col_upper_,
        offset=lp.offset_,
        maximize=lp.sense_ == highspy.ObjSense.kMaximize,
        row_names=lp.row_names_,
        col_names=lp.col_names_,
    )
