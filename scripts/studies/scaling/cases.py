"""One run of a study, and the notebook that lets a study resume."""

from __future__ import annotations

import zipfile
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import lru_cache, partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from ipm.batch.executors import AnyExecutor, as_finished, jobs_per_machine, thread_share
from ipm.cli.exits import explained
from ipm.generators import FAMILIES, Planted
from studies.runs import KILLED, WRONG, Reference, Run, judged, read_runs, write_runs
from studies.terminal import note
from studies.trial import trial


class Case(NamedTuple):
    family: str
    size: int  # the nonzeros asked of the generator
    seed: int
    solver: str
    limit: float

    @property
    def model(self) -> str:
        return f"{self.family}-{self.size}-{self.seed}"


class Notebook:
    """The runs in a CSV file, which is written anew after each one."""

    def __init__(self, path: Path) -> None:
        self._path = path
        earlier = read_runs(path) if path.exists() else []
        self._runs = {(run.model, run.solver): run for run in earlier}
        self.lost = 0  # cases whose worker gave no run

    def runs(self, cases: Iterable[Case]) -> dict[Case, Run]:
        keys = {case: (case.model, case.solver) for case in cases}
        return {case: self._runs[key] for case, key in keys.items() if key in self._runs}

    def complete(self, cases: Sequence[Case], executor: AnyExecutor, bar: Any) -> None:
        """Run the cases that are not settled yet."""
        settled = {case for case, run in self.runs(cases).items() if _settles(run, case)}
        bar.update(len(settled))
        for run in self._measure([case for case in cases if case not in settled], executor, bar):
            self._keep(run)

    def retime(self, cases: Sequence[Case], executor: AnyExecutor, bar: Any) -> None:
        """Run answered cases again, and keep the least time of each phase and of the whole."""
        for run in self._measure(cases, executor, bar):
            if run.is_answered:
                old = self._runs[run.model, run.solver]
                phases = {name: min(t, old.phases.get(name, t)) for name, t in run.phases.items()}
                self._keep(replace(run, seconds=min(run.seconds, old.seconds), phases=phases))
            elif run.verdict == WRONG:
                self._keep(run)

    def _measure(self, cases: Sequence[Case], executor: AnyExecutor, bar: Any) -> Iterator[Run]:
        run_case = partial(_run, jobs=jobs_per_machine(executor) or 1)
        with closing(as_finished(run_case, cases, executor)) as outcomes:
            for index, run in outcomes:
                if isinstance(run, Exception):
                    self.lost += 1
                    note(explained(run, f"{cases[index].model}, {cases[index].solver}")[0])
                else:
                    yield run
                    note(str(run))
                bar.update()

    def _keep(self, run: Run) -> None:
        self._runs[run.model, run.solver] = run
        write_runs(list(self._runs.values()), self._path)


def send_code(client: Any) -> None:
    """Give this package to a Dask cluster's workers, which have `ipm` but not this checkout."""
    package = Path(__file__).parents[1]
    with TemporaryDirectory() as folder:
        path = Path(folder, f"{package.name}.zip")
        with zipfile.ZipFile(path, "w") as archive:
            for file in package.rglob("*.py"):
                archive.write(file, file.relative_to(package.parent))
        client.upload_file(str(path))


def _settles(run: Run, case: Case) -> bool:
    """A crash deserves another try, and so does a run that now has more time."""
    return run.limit >= case.limit if run.status == KILLED else run.has_ended


def _run(case: Case, jobs: int) -> Run:
    planted = _generated(case.family, case.size, case.seed)
    # A repeat finds its memory mapped already. Were only short runs repeated, that would look like
    # growth.
    run = trial(case.model, planted.program, case.solver, case.limit, thread_share(jobs), repeats=0)
    return judged([run], Reference("optimal", planted.objective))[0]


@lru_cache(maxsize=1)
def _generated(family: str, size: int, seed: int) -> Planted:
    return FAMILIES[family](size, seed=seed)
