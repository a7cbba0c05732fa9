from tests.presolve.draft import Draft, examples


@examples
def test_a_row_that_others_imply_goes(rng):
    draft = Draft(rng)
    u, v, w = (draft.dense_column(lower=0) for _ in range(3))
    draft.row({u: 1, v: 2, w: 1}, upper=0.1)
    draft.row({u: 1, v: 1}, upper=0.16)
    draft.assert_reduced_by("implied_row", rows=1, cols=0)


@examples
def test_a_row_does_not_go_on_its_own_word(rng):
    draft = Draft(rng)
    v = draft.dense_column(lower=0, cost=-50)
    for _ in range(2):
        draft.row({v: 1, draft.dense_column(0, 0.01): 1}, upper=0.1)
    draft.row({v: 1, draft.dense_column(0, 0.01): -1}, upper=0.1)
    draft.assert_reduced_by("implied_row", rows=1, cols=0)
