import numpy as np
from numpy.typing import NDArray

from ipm.arrays import Vector
from ipm.linalg._layout import Layout
from ipm.linalg._team import Team
from ipm.linalg.schedules import Schedule

class Elimination:
    def __init__(
        self,
        layout: Layout,
        signs: NDArray[np.int8],
        repair: tuple[float, float],
        schedule: Schedule,
        team: Team | None,
    ) -> None: ...
    def factorise(self, matrix: Vector) -> int: ...
