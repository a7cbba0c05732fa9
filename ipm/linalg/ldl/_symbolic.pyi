from ipm._util.arrays import Indices, Vector

class SymbolicFactor:
    size: int
    count: int
    tallest: int
    stored: int
    matrix_entries: int
    widths: Indices
    heights: Indices
    first_descendants: Indices
    products: Vector
    scattered: Vector
    update_counts: Indices
    def __init__(
        self,
        pattern: tuple[Indices, Indices],
        permutation: Indices,
        supernodes: tuple[Indices, Indices, Indices],
    ) -> None: ...
