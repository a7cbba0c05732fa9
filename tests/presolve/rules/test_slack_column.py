from tests.presolve.draft import Draft, examples


@examples
def test_slacks_widen_their_row(rng):
    draft = Draft(rng)
    row = draft.dense_row(0.1, rng.choice([0.1, 0.3]))
    for _ in range(2):
        draft.column({row: draft.number()}, -0.1, 0.2, cost=0)
    draft.assert_reduced_by("slack_column", rows=0, cols=2)
