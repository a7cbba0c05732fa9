import numpy as np
from numpy.typing import NDArray

from ipm._util.arrays import Indices, Vector
from ipm.linalg.runtime._thread_pool import ThreadPool

class Schur:
    def share(self, pool: ThreadPool) -> None: ...
    def signs(self, n: int, sign: int) -> NDArray[np.int8]: ...
    def assemble(
        self, diagonal: Vector, sign: float, pattern: tuple[Indices, Indices], values: Vector
    ) -> None: ...
