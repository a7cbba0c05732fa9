from tests.presolve.draft import Draft, examples


@examples
def test_a_chain_of_doubletons_leaves_one_column(rng):
    draft = Draft(rng)
    cols = [draft.dense_column(-rng.uniform(0.05, 0.3), rng.uniform(0.05, 0.3)) for _ in range(3)]
    for pair in (cols[:2], cols[1:]):
        draft.row({j: draft.number() for j in pair}, 0.01, 0.01)
    draft.assert_reduced_by("doubleton_equality", rows=2, cols=2)


@examples
def test_entries_of_very_different_sizes_are_not_divided(rng):
    draft = Draft(rng)
    draft.row({0: 1, 1: 1e-9}, 0.1, 0.1)
    draft.assert_not_reduced_by("doubleton_equality")
