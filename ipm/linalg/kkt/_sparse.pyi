from ipm._util.arrays import Indices, Mask
from ipm.linalg.kkt._schur import Schur
from ipm.linalg.kkt.matrix import KKTMatrix

def eliminable(
    K: KKTMatrix, n: int, is_kept_row: Mask | None, limit: int
) -> tuple[Mask, int, float, int]: ...

class SparseSchur(Schur):
    def __init__(self, K: KKTMatrix, is_eliminated: Mask) -> None: ...
    def pattern(self, pointers: Indices, indices: Indices) -> int: ...
