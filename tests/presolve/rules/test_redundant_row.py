import numpy as np

from tests.presolve.draft import Draft, examples
from tests.presolve.round_trip import assert_survives


@examples
def test_rows_that_cannot_be_violated_go(rng):
    draft = Draft(rng)
    draft.row({}, -1, 0)
    draft.dense_row()
    draft.row({0: 0.5, 1: -1}, -3, 3)
    draft.assert_reduced_by("redundant_row", rows=3, cols=0)


@examples
def test_a_side_that_cannot_be_reached_goes_alone(rng):
    draft = Draft(rng)
    draft.row({0: 1, 1: -1}, -4, 0.1)
    reduced = draft.assert_reduced_by("redundant_row", rows=0, cols=0)
    assert np.isinf(reduced.row_lower).sum() == 1


@examples
def test_an_empty_row_that_is_violated_stays_as_the_proof(rng):
    draft = Draft(rng)
    draft.row({}, 1, 2)
    assert assert_survives(draft.program()).program.A.shape[0] == len(draft.rows)
