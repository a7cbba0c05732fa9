from ipm.arrays import Indices
from ipm.linalg.prices import Prices

def relaxed_supernodes(
    order: Indices, parent: Indices, counts: Indices, prices: Prices
) -> tuple[Indices, Indices, Indices, Indices]: ...
def operation_counts(starts: Indices, heights: Indices) -> tuple[float, float, float, float]: ...
