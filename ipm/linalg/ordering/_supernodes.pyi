from ipm._util.arrays import Indices
from ipm.linalg.cost_model import UnitCosts

def relaxed_supernodes(
    order: Indices, parent: Indices, counts: Indices, unit_costs: UnitCosts, /
) -> tuple[Indices, Indices, Indices, Indices]: ...
def operation_counts(
    starts: Indices, heights: Indices, /
) -> tuple[float, float, float, float, int]: ...
