from tests.presolve.draft import Draft, examples


@examples
def test_fixed_columns_move_into_the_sides_and_the_offset(rng):
    draft = Draft(rng)
    for value in (0, 0.1, -0.2):
        draft.dense_column(value, value)
    draft.assert_reduced_by("fixed_column", rows=0, cols=3)
