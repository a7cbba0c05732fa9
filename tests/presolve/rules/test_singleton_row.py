from tests.presolve.draft import Draft, examples


@examples
def test_singleton_rows_become_bounds(rng):
    draft = Draft(rng)
    for j in (0, 0, 1, 2):
        draft.row({j: draft.number()}, -rng.uniform(0, 0.2), rng.uniform(0.01, 0.2))
    draft.assert_reduced_by("singleton_row", rows=4, cols=0)


@examples
def test_singleton_rows_that_contradict_each_other_leave_a_proof(rng):
    draft = Draft(rng)
    draft.row({0: 2}, lower=0.2)
    draft.row({0: -3}, lower=0.2)
    draft.assert_reduced_by("singleton_row", rows=1, cols=0)


@examples
def test_a_bound_that_would_pass_for_infinite_is_not_derived(rng):
    draft = Draft(rng)
    draft.row({draft.dense_column(): 1e-12}, upper=1e10)
    draft.assert_not_reduced_by("singleton_row")
