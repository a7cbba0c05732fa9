from ipm.arrays import Indices, Vector
from ipm.linalg._team import Team

def fill_coupling(
    indptr: Indices,
    indices: Indices,
    data: Vector,
    out_indptr: Indices,
    out_indices: Indices,
    out_data: Vector,
) -> None: ...
def multiply(
    indptr: Indices,
    indices: Indices,
    data: Vector,
    vector: Vector,
    product: Vector,
    size: Vector,
    team: Team | None = None,
) -> None: ...
