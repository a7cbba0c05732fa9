import scipy.sparse as sp

from ipm._util.arrays import Indices, Vector
from ipm.linalg.kkt.matrix import KKTMatrix
from ipm.linalg.runtime._thread_pool import ThreadPool

def kkt_arrays(A: sp.csc_array) -> tuple[Indices, Indices, Vector]: ...
def multiply(
    K: KKTMatrix, vector: Vector, product: Vector, size: Vector, pool: ThreadPool | None = None
) -> None: ...
