import numpy as np

from tests.presolve.draft import Draft, examples


@examples
def test_multiples_of_a_column_and_its_cost_merge(rng):
    draft = Draft(rng)
    entries, cost = draft.numbers(4), draft.number()
    for _ in range(3):
        ratio = draft.number()
        draft.column({i: ratio * a for i, a in entries.items()}, -0.1, 0.2, ratio * cost)
    draft.assert_reduced_by("parallel_column", rows=0, cols=2)


@examples
def test_a_split_variable_becomes_one(rng):
    draft = Draft(rng)
    entries = draft.numbers(4)
    for sign in (1, -1):
        draft.column({i: sign * a for i, a in entries.items()}, lower=0, cost=sign)
    reduced = draft.assert_reduced_by("parallel_column", rows=0, cols=1)
    assert (np.isinf(reduced.col_lower) & np.isinf(reduced.col_upper)).sum() == 1


@examples
def test_the_dearer_of_two_gives_way_to_one_without_limit(rng):
    draft = Draft(rng)
    entries = draft.numbers(4)
    draft.column(entries, lower=0, cost=-1)
    draft.column({i: 2 * a for i, a in entries.items()}, 0.01, 1, cost=-1.9)
    draft.assert_reduced_by("parallel_column", rows=0, cols=1)
