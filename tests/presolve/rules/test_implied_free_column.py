from tests.presolve.draft import Draft, examples


@examples
def test_a_singleton_whose_bounds_its_row_implies_goes_with_the_row(rng):
    draft = Draft(rng)
    draft.column({draft.dense_row(1, 1): draft.number()}, -40, 40)
    draft.assert_reduced_by("implied_free_column", rows=1, cols=1)


@examples
def test_a_sum_of_nonnegative_columns_is_substituted(rng):
    draft = Draft(rng)
    parts = {draft.dense_column(0, 0.2): -1 for _ in range(3)}
    draft.row(parts | {draft.dense_column(lower=0): 1}, 0.01, 0.01)
    draft.assert_reduced_by("implied_free_column", rows=1, cols=1)


@examples
def test_an_inequality_that_alone_holds_a_column_is_taken_as_tight(rng):
    draft, sign = Draft(rng), rng.choice([-1, 1])
    entries = {draft.dense_row(lower=1): sign, draft.dense_row(upper=3): sign}
    draft.column(entries, cost=sign * rng.choice([0, 1]))
    draft.assert_reduced_by("implied_free_column", rows=1, cols=1)


@examples
def test_a_substitution_that_would_fill_the_matrix_is_not_made(rng):
    draft = Draft(rng)
    entries = {draft.row({j: 1, j + 1: draft.number()}, -0.5, 0.5): 1 for j in range(6)}
    draft.column(entries | {draft.dense_row(0, 0): 1})
    draft.assert_not_reduced_by("implied_free_column")


@examples
def test_a_small_entry_is_no_pivot(rng):
    draft = Draft(rng)
    draft.column({draft.dense_row(1, 1): 1e-6})
    draft.assert_not_reduced_by("implied_free_column")
