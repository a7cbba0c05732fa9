import numpy as np

from tests.presolve.draft import Draft, examples


@examples
def test_a_row_that_is_only_just_met_fixes_its_columns(rng):
    draft, sign = Draft(rng), rng.choice([-1, 1])
    entries = {draft.dense_column(-0.03, 0.07): draft.number() for _ in range(3)}
    side = sum(a * (0.07 if sign * a > 0 else -0.03) for a in entries.values())
    draft.row(entries, *sorted([side, side + sign * rng.choice([0, 1, np.inf])]))
    draft.assert_reduced_by("forcing_row", rows=1, cols=3)


@examples
def test_rounding_does_not_force_the_column_of_a_tiny_entry(rng):
    draft = Draft(rng)
    draft.row({draft.dense_column(0.1, 1): 1, draft.dense_column(0, 1): 1e-15}, upper=0.1 + 1e-15)
    draft.assert_not_reduced_by("forcing_row")
