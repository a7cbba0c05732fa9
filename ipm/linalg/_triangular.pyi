from ipm.arrays import Indices, Vector
from ipm.linalg._layout import Layout
from ipm.linalg._team import Team
from ipm.linalg.schedules import Schedule

class Substitution:
    def __init__(
        self, layout: Layout, permutation: Indices, schedule: Schedule, team: Team | None
    ) -> None: ...
    def solve(self, vector: Vector) -> None: ...
