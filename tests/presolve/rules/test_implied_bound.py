import numpy as np

from tests.presolve.draft import Draft, examples


@examples
def test_shares_that_sum_to_one_lose_their_upper_bounds_and_keep_the_lower(rng):
    draft = Draft(rng)
    draft.row({draft.dense_column(0, 0.3): 1 for _ in range(40)}, 0.3, 0.3)
    reduced = draft.assert_reduced_by("implied_bound", rows=0, cols=0)
    assert np.isinf(reduced.col_upper).sum() == 40
    assert np.isfinite(reduced.col_lower).all()


@examples
def test_two_bounds_do_not_go_on_each_others_word(rng):
    draft = Draft(rng)
    u, v = (draft.dense_column(0, 0.05, cost=-50) for _ in range(2))
    draft.row({u: 1, v: -1, draft.dense_column(0, 0.01): 1}, upper=0)
    draft.row({u: -1, v: 1, draft.dense_column(0, 0.01): 1}, upper=0)
    reduced = draft.assert_reduced_by("implied_bound", rows=0, cols=0)
    assert np.isinf(reduced.col_upper).sum() == 1
