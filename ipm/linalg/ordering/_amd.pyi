from collections.abc import Callable

from ipm._util.arrays import Indices, Mask

def minimum_degree(
    starts: Indices,
    neighbours: Indices,
    dense_degree: int,
    is_deferred: Mask | None,
    ceiling: float,
    per_entry: float,
    report: Callable[[int], None],
) -> Indices | None: ...
