from tests.presolve.draft import Draft, examples


@examples
def test_multiples_of_a_row_merge_with_it(rng):
    draft = Draft(rng)
    entries = draft.numbers(5)
    for _ in range(3):
        ratio = draft.number()
        draft.row({j: ratio * a for j, a in entries.items()}, -rng.random(), rng.random())
    draft.assert_reduced_by("parallel_row", rows=2, cols=0)


@examples
def test_opposite_inequalities_become_an_equality(rng):
    draft = Draft(rng)
    entries = draft.numbers(5)
    draft.row(entries, upper=0.1)
    draft.row({j: -3 * a for j, a in entries.items()}, upper=-0.3)
    reduced = draft.assert_reduced_by("parallel_row", rows=1, cols=0)
    assert (reduced.row_lower == reduced.row_upper).sum() == 1


@examples
def test_rows_that_are_only_nearly_parallel_stay(rng):
    draft = Draft(rng)
    entries = draft.numbers(5)
    draft.row(entries, 0, 0)
    draft.row(entries | {4: entries[4] * (1 + 1e-10)}, 0, 0)
    draft.assert_not_reduced_by("parallel_row")
